// Assembles the whole tree: hangs the twigs on the paths of FTC's tree, whose nodes and theirs then chain into arcs.
import { Twig, TwigArc, twigArcs, twigs } from '../blocks/summary';
import { keys, loadKeys, lowKeys, placeAt, sortLoaded } from '../field/order';
import { JOIN, NONE } from '../job';
import { createPrivate, free, mark, release } from '../runtime/arena';
import { filter } from '../runtime/scan';
import { sortBy } from '../runtime/sort';
import { parallel } from '../runtime/team';
import { filled, GRAIN, Ints, none, vector } from '../runtime/vector';
import { VertexSet } from '../runtime/vertex-set';
import { numberArcs } from './numbering';
import { PathSearch } from './path-search';
import { exitOf, tree, treeVertices } from './routes';

export let nodes = none<VertexSet>();
/** The paths with all their nodes, in slots as ftc/paths.ts draws them. */
export let search = none<PathSearch>();
/** The arc above each slot, and after those the arc of each twig arc. */
export let arcOfSlot = none<Ints>();
export let arcOfTwigArc = none<Ints>();

/** Each node's path, or NONE within a twig. */
let pathOfNode = none<Ints>();
// The members of the paths, by rising id, and their order by path and then height.
let memberNode = none<Ints>();
let memberVertex = none<Ints>();
let memberPath = none<Ints>();
let order = none<Ints>();
// The two nodes of each arc, listed as `arcOfSlot` will be.
let lower = none<Ints>();
let upper = none<Ints>();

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

function addTwigNodes(from: i32, to: i32): void {
  for (let i = from; i < to; i++) {
    const arc = twigArcs.at<TwigArc>(i);
    if (twigs.at<Twig>(arc.twig).hung) nodes.add(arc.from);
  }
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
  for (let path = from; path < to; path++)
    upper[search.firstSlot[path + 1] - 1] = lower[search.firstSlot[path + 1] - 1];
}

function listTwigArcs(from: i32, to: i32): void {
  const slots = search.places.length;
  for (let i = from; i < to; i++) {
    const arc = twigArcs.at<TwigArc>(i);
    const twig = twigs.at<Twig>(arc.twig);
    const start = twig.hung ? nodes.indexOf(arc.from) : NONE;
    const end = twig.hung ? nodes.indexOf(arc.to) : NONE;
    lower[slots + i] = twig.side == JOIN ? start : end;
    upper[slots + i] = twig.side == JOIN ? end : start;
  }
}

function collectNodes(): void {
  nodes = VertexSet.create();
  parallel(treeVertices.length, GRAIN, addTreeNodes);
  parallel(twigs.count, GRAIN, addSaddles);
  parallel(twigs.count, GRAIN, hangThoseAtNodes);
  parallel(twigArcs.count, GRAIN, addTwigNodes);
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
  lower = vector<i32>(slots + twigArcs.count);
  const position = mark();
  memberVertex = vector<i32>(members);
  memberPath = vector<i32>(members);
  parallel(members, GRAIN, describeMembers);
  free(pathOfNode);
  loadKeys(memberVertex);
  order = sortBy(memberPath, sortLoaded());
  parallel(members, GRAIN, fillSlots);
  release(position);
  free(memberNode);
  parallel(tree.count, GRAIN, fillExits);
}

export function assemble(): void {
  collectNodes();
  chainPaths();
  const slots = search.places.length;
  upper = vector<i32>(lower.length);
  parallel(slots - 1, 4 * GRAIN, copyUpperEnds);
  parallel(tree.count, GRAIN, closePaths);
  parallel(twigArcs.count, GRAIN, listTwigArcs);
  numberArcs(nodes.members, lower, upper);
  free(upper);
  arcOfSlot = lower;
  arcOfTwigArc = lower.from(slots);
}
