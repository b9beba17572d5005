// The first of the two levels of FTC on a grid: a task for each block, which grows its trees and commits a summary.
import { nx, ny, nz } from '../field/stencil';
import { openHeaps } from '../ftc/heap';
import { advanced } from '../host';
import { firstSide, inCubes, lastSide, NONE, vertexCount } from '../job';
import { free, keepClaims } from '../runtime/arena';
import { parallel } from '../runtime/team';
import { vector } from '../runtime/vector';
import { findBasins } from './basins';
import { cutGrid, fieldVertexOf, largestBlock, loadBlock, sharesFace } from './block';
import { findCubeMasks } from './cubes';
import { draftFlatBlock, isFlat } from './flat';
import { growBlock } from './growth';
import { tabulateLinks } from './link';
import { findMasks } from './masks';
import { findPorts } from './saddles';
import { openStacks } from './stack';
import { Joint, joints, openSummary, Twig, TwigArc, twigArcs, twigs, Way, ways, whereabouts } from './summary';
import { openSweeps, sweepOf } from './sweep';
import { draftTwigs } from './twigs';
import { drafted, draftWhereabouts } from './whereabouts';

/** For each vertex of a block: what a stack starts with, and what a second side adds. Only white noise needs more. */
const STACK_BYTES = 36;
const SIDE_BYTES = 10;

let blockCount = 0;

/** A shared face is written by the block after it. */
function commitWhereabouts(firstWay: i32, firstArc: i32): void {
  const length = nx - i32(sharesFace(0, 1));
  const wayShift = i32x4.splat(firstWay);
  const arcShift = i32x4.splat(-firstArc);
  for (let z = 0; z < nz - i32(sharesFace(2, 1)); z++) {
    for (let y = 0; y < ny - i32(sharesFace(1, 1)); y++) {
      const source = drafted.from(nx * (y + ny * z));
      const target = whereabouts.from(fieldVertexOf(nx * (y + ny * z)));
      let x = 0;
      for (; x + 4 <= length; x += 4) {
        const four = v128.load(source.address(x));
        v128.store(target.address(x), i32x4.add(four, v128.bitselect(arcShift, wayShift, i32x4.shr_s(four, 31))));
      }
      for (; x < length; x++) target[x] = source[x] + (source[x] < 0 ? -firstArc : firstWay);
    }
  }
}

/** Turns the drafts' vertices and indices into the field's. */
function commitSummary(): void {
  const firstWay = ways.reserve();
  const firstTwig = twigs.reserve();
  joints.reserve();
  commitWhereabouts(firstWay, twigArcs.reserve());
  for (let i = 0; i < ways.count; i++) {
    const way = ways.at<Way>(i);
    way.join = fieldVertexOf(way.join);
    way.split = fieldVertexOf(way.split);
  }
  for (let i = 0; i < joints.count; i++) {
    const joint = joints.at<Joint>(i);
    joint.way = firstWay + drafted[joint.vertex];
    joint.vertex = fieldVertexOf(joint.vertex);
    if (joint.leaf != NONE) joint.leaf = fieldVertexOf(joint.leaf);
  }
  for (let i = 0; i < twigs.count; i++) {
    const twig = twigs.at<Twig>(i);
    twig.way = firstWay + drafted[twig.saddle];
    twig.saddle = fieldVertexOf(twig.saddle);
    twig.tip = fieldVertexOf(twig.tip);
  }
  for (let i = 0; i < twigArcs.count; i++) {
    const arc = twigArcs.at<TwigArc>(i);
    arc.from = fieldVertexOf(arc.from);
    arc.to = fieldVertexOf(arc.to);
    arc.twig += firstTwig;
  }
  ways.commit();
  joints.commit();
  twigs.commit();
  twigArcs.commit();
}

function draftBlock(): void {
  if (inCubes()) findCubeMasks(firstSide);
  else findMasks();
  for (let side = firstSide; side <= lastSide; side++) {
    const sweep = sweepOf(side);
    findBasins(sweep);
    findPorts(sweep);
    growBlock(sweep);
  }
  draftTwigs();
  draftWhereabouts();
}

function summariseBlock(block: i32, _end: i32): void {
  advanced(f64(block) / blockCount);
  loadBlock(block);
  if (isFlat()) draftFlatBlock();
  else draftBlock();
  commitSummary();
}

/** Needs no samples. */
export function openBlocks(alongX: i32, alongY: i32, alongZ: i32): void {
  blockCount = cutGrid(alongX, alongY, alongZ);
  if (!inCubes()) tabulateLinks();
  openSummary(vector<i32>(vertexCount));
  ways.expect(blockCount);
  joints.expect(blockCount);
  twigs.expect(blockCount);
  twigArcs.expect(blockCount);
  openSweeps();
  openHeaps();
}

/** A thread can come to this late, and then takes the blocks that are left. */
export function summariseBlocks(): void {
  const stacks = openStacks(usize(largestBlock()) * (firstSide == lastSide ? STACK_BYTES : STACK_BYTES + SIDE_BYTES));
  parallel(blockCount, 1, summariseBlock);
  const claims = keepClaims();
  free(stacks);
  twigs.gather();
  ways.gather();
  const areMostlyJoints = joints.total > twigArcs.total;
  (areMostlyJoints ? twigArcs : joints).gather();
  (areMostlyJoints ? joints : twigArcs).gatherWithin(claims);
}
