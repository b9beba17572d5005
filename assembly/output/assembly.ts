// Assembles the whole tree: hangs the twigs on the paths of FTC's tree, whose nodes and theirs then chain into arcs.
import { Twig, TwigArc, twigArcs, twigs } from '../blocks/summary';
import { FETCHED, keys, loadKeys, lowKeys, placeAt, sortLoaded } from '../field/order';
import { JOIN, NONE, reduced } from '../job';
import { createPrivate, free, mark, release } from '../runtime/arena';
import { filter } from '../runtime/scan';
import { sortBy } from '../runtime/sort';
import { apart, parallel } from '../runtime/team';
import { Bytes, exists, filled, GRAIN, Ints, none, vector } from '../runtime/vector';
import { VertexSet } from '../runtime/vertex-set';
import { numberArcs } from './numbering';
import { PathSearch } from './path-search';
import { exitOf, routeTwigs, tree, treeVertices } from './routes';

export let nodes = none<VertexSet>();
/** The paths with all their nodes, in slots as ftc/paths.ts draws them. */
export let search = none<PathSearch>();
/** The arc above each slot, and the arc of each twig arc. */
export let arcOfSlot = none<Ints>();
export let arcOfTwigArc = none<Ints>();

// The list of arcs has an entry for each slot, and then one for each twig arc that is hung. These are its two nodes.
export let lower = none<Ints>();
export let upper = none<Ints>();
/** Each node has one entry, that of its arc toward the root. This is 0 if that rises from it, and 1 if it falls. */
export let course = none<Bytes>();
export const NO_NODE: u8 = 2;
/** The twig arcs that are hung, or none if all are. */
export let hungArcs = none<Ints>();
let hungCount = 0;

/** Each node's path, or NONE within a twig. */
let pathOfNode = none<Ints>();
// The members of the paths, by rising id, and their order by path and then height.
let memberNode = none<Ints>();
let memberVertex = none<Ints>();
let memberPath = none<Ints>();
let order = none<Ints>();

function addTreeNodes(from: i32, to: i32): void {
  for (let node = from; node < to; node++) nodes.add(treeVertices[node]);
}

function addSaddles(from: i32, to: i32): void {
  for (let i = from; i < to; i++) if (twigs.at<Twig>(i).hung) nodes.add(twigs.at<Twig>(i).saddle);
}

/** So that what is left out always hangs inside an arc. */
function hangThoseAtNodes(from: i32, to: i32): void {
  for (let i = from; i < to; i++) if (nodes.has(twigs.at<Twig>(i).saddle)) twigs.at<Twig>(i).hung = true;
}

function isHung(index: i32): bool {
  const arc = twigArcs.at<TwigArc>(index);
  const twig = twigs.at<Twig>(arc.twig);
  return twig.hung && (!twig.collapsed || arc.from == twig.tip);
}

function hungArcAt(index: i32): TwigArc {
  return twigArcs.at<TwigArc>(exists(hungArcs) ? hungArcs[index] : index);
}

function addTwigNodes(from: i32, to: i32): void {
  for (let i = from; i < to; i++) nodes.add(hungArcAt(i).from);
}

function placeSaddles(from: i32, to: i32): void {
  for (let i = from; i < to; i++) {
    const twig = twigs.at<Twig>(i);
    if (twig.hung) pathOfNode[nodes.indexOf(twig.saddle)] = twig.way;
  }
}

function placeTreeNodes(from: i32, to: i32): void {
  for (let node = from; node < to; node++) pathOfNode[nodes.indexOf(treeVertices[node])] = tree.pathOf[node];
}

function isMember(node: i32): bool {
  return pathOfNode[node] != NONE;
}

function describeMembers(from: i32, to: i32): void {
  for (let i = from; i < to; i++) {
    memberVertex[i] = nodes.members[memberNode[i]];
    memberPath[i] = pathOfNode[memberNode[i]];
  }
}

/** Without twigs the members are FTC's nodes, whose order it knows. */
function orderAsLaidOut(from: i32, to: i32): void {
  for (let node = from; node < to; node++)
    order[tree.slotOf[node] - tree.pathOf[node]] = nodes.indexOf(treeVertices[node]);
}

function fillSlots(from: i32, to: i32): void {
  const vertices = search.vertices;
  const places = search.places;
  for (let i = from, before = from ? memberPath[order[from - 1]] : NONE; i < to; i++) {
    const member = order[i];
    const path = memberPath[member];
    const v = memberVertex[member];
    const slot = i + path + tree.falling[path];
    if (path != before) search.firstSlot[path] = i + path;
    before = path;
    lower[slot] = memberNode[member];
    course[i + path] = tree.falling[path];
    vertices[slot] = v;
    places[slot] = placeAt(keys, lowKeys, member, v);
  }
}

function fillExits(from: i32, to: i32): void {
  for (let path = from; path < to; path++) {
    const slot = tree.falling[path] ? search.firstSlot[path] : search.firstSlot[path + 1] - 1;
    const exit = exitOf(path);
    lower[slot] = nodes.indexOf(exit.vertex);
    search.vertices[slot] = exit.vertex;
    search.places[slot] = exit.place;
  }
}

function copyUpperEnds(from: i32, to: i32): void {
  memory.copy(upper.address(from), lower.address(from + 1), (to - from) << 2);
}

function closePaths(from: i32, to: i32): void {
  for (let path = from; path < to; path++) {
    const last = search.firstSlot[path + 1] - 1;
    upper[last] = lower[last];
    course[last] = NO_NODE;
  }
}

function listTwigArcs(from: i32, to: i32): void {
  const slots = search.places.length;
  for (let i = from; i < to; i++) {
    const arc = hungArcAt(i);
    const twig = twigs.at<Twig>(arc.twig);
    const side = twig.side;
    const start = nodes.indexOf(arc.from);
    const end = nodes.indexOf(select<i32>(twig.saddle, arc.to, twig.collapsed));
    lower[slots + i] = select<i32>(start, end, side == JOIN);
    upper[slots + i] = select<i32>(end, start, side == JOIN);
    course[slots + i] = select<u8>(NO_NODE, side, start == end);
  }
}

function collectNodes(allHung: bool): void {
  nodes = VertexSet.create();
  apart(treeVertices.length, addTreeNodes);
  parallel(twigs.count, GRAIN, addSaddles);
  if (!allHung) parallel(twigs.count, GRAIN, hangThoseAtNodes);
  hungArcs = allHung ? none<Ints>() : filter(twigArcs.count, isHung);
  hungCount = allHung ? twigArcs.count : hungArcs.length;
  parallel(hungCount, GRAIN, addTwigNodes);
  nodes.number();
}

function chainPaths(): void {
  pathOfNode = filled<i32>(nodes.members.length, 0xff);
  parallel(twigs.count, GRAIN, placeSaddles);
  parallel(treeVertices.length, GRAIN, placeTreeNodes);
  memberNode = filter(pathOfNode.length, isMember);
  const members = memberNode.length;
  const slots = members + tree.count;
  search = createPrivate<PathSearch>();
  search.firstSlot = vector<i32>(tree.count + 1);
  search.firstSlot[tree.count] = slots;
  search.places = vector<i64>(slots);
  search.vertices = vector<i32>(slots);
  lower = vector<i32>(slots + hungCount);
  course = vector<u8>(lower.length);
  const position = mark();
  memberVertex = vector<i32>(members);
  memberPath = vector<i32>(members);
  parallel(members, GRAIN, describeMembers);
  free(pathOfNode);
  loadKeys(memberVertex);
  if (twigs.count > 0) order = sortBy(memberPath, sortLoaded());
  else {
    order = vector<i32>(members);
    parallel(members, GRAIN, orderAsLaidOut);
  }
  parallel(members, GRAIN, fillSlots);
  release(position);
  free(memberNode);
  parallel(tree.count, GRAIN, fillExits);
}

function listArcs(allHung: bool): void {
  collectNodes(allHung);
  chainPaths();
  upper = vector<i32>(lower.length);
  parallel(search.places.length - 1, 4 * GRAIN, copyUpperEnds);
  parallel(tree.count, GRAIN, closePaths);
  parallel(hungCount, GRAIN, listTwigArcs);
  // Only the direct method's labels ask the set itself.
  if (reduced) nodes.keepOnlyMembers();
}

/** For a tree from which twigs are left out. Its arcs get no numbers. */
export function listHungArcs(): void {
  listArcs(false);
}

export function setArcTables(bySlot: Ints, byTwigArc: Ints): void {
  arcOfSlot = bySlot;
  arcOfTwigArc = byTwigArc;
}

export function assemble(): void {
  parallel(twigs.count, FETCHED, routeTwigs);
  free(tree.firstSlot);
  free(tree.nodeIn);
  listArcs(true);
  free(treeVertices);
  free(tree.pathOf);
  if (twigs.count == 0) free(tree.slotOf);
  free(course);
  numberArcs(nodes.members, lower, upper);
  free(upper);
  setArcTables(lower, lower.from(search.places.length));
}
