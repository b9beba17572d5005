// The queue of growth tasks, one a leaf. The join and split trees share it, so one's tail overlaps the other's work.
//
// Leaves start deepest first, but by default each piece's very deepest starts last. Every other growth then stops on
// meeting the path from that leaf to the root, and the whole of that path is left to the trunk.
import { pieceCount } from '../field/mesh';
import { tasksEnded } from '../host';
import { firstSide, JOIN, lastSide, NONE, reduced } from '../job';
import { keepClaims, mark, release } from '../runtime/arena';
import { parallel, threads } from '../runtime/team';
import { filled } from '../runtime/vector';
import { graphSize, pieceOf } from './graph';
import { grow } from './growth';
import { openHeaps } from './heap';
import { mergeTreeOf } from './merge-tree';
import { deepestVertex } from './ranks';

let holdDeepest = true;
/** The sides in the queue. */
let from = JOIN;
let to = JOIN;

// Growths that have ended here are reported a batch at a time, since all threads share the counter.
let unreported = 0;
let unreportedAt: usize = 0;

function report(): void {
  if (unreported) atomic.sub<i32>(unreportedAt, unreported);
  unreported = 0;
}

function run(side: i32, leaf: i32, piece: i32): void {
  const counter = mergeTreeOf(side).active.address(piece);
  if (counter != unreportedAt) report();
  unreportedAt = counter;
  grow(side, leaf, unreported);
  unreported++;
}

/** Runs the queue's task at `index`, and returns its side, or NONE for a gap. */
function runTask(index: i32): i32 {
  for (let side = from; side <= to; side++) {
    const leaves = mergeTreeOf(side).leaves;
    if (index < leaves.length) {
      const piece = pieceOf(leaves[index]);
      if (holdDeepest && leaves[index] == deepestVertex(side, piece)) return NONE;
      run(side, index, piece);
      return side;
    }
    index -= leaves.length;
  }
  const side = from + index / pieceCount;
  const piece = index % pieceCount;
  const leaf = mergeTreeOf(side).trunk[piece];
  if (leaf == NONE) return NONE;
  run(side, leaf, piece);
  return side;
}

function runBatch(first: i32, end: i32): void {
  let join = 0;
  let split = 0;
  for (let index = first; index < end; index++) {
    const side = runTask(index);
    if (side == JOIN) join++;
    else if (side != NONE) split++;
  }
  report();
  tasksEnded(join, split);
}

function runQueue(first: i32, last: i32): void {
  from = first;
  to = last;
  let tasks = 0;
  for (let side = first; side <= last; side++)
    tasks += mergeTreeOf(side).leaves.length + (holdDeepest ? pieceCount : 0);
  // A small graph's growths are short. In a signal, those of near ranks are also near in memory, and best on one thread.
  parallel(tasks, min(tasks / (128 * threads), reduced ? tasks : 256), runBatch);
}

export function growArcs(overlap: bool, holdDeepestLeaf: bool): void {
  holdDeepest = holdDeepestLeaf;
  unreported = 0;
  for (let side = firstSide; side <= lastSide; side++) mergeTreeOf(side).owner = filled<i32>(graphSize, 0);
  const position = mark();
  for (let side = firstSide; side <= lastSide; side++) mergeTreeOf(side).arrived = filled<i32>(graphSize, 0);
  openHeaps();
  if (overlap) runQueue(firstSide, lastSide);
  else for (let side = firstSide; side <= lastSide; side++) runQueue(side, side);
  keepClaims();
  release(position);
}
