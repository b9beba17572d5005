// Parts a block's paths into those that are kept and the twigs, and drafts the records of both. See summary.ts.
import { firstSide, JOIN, lastSide, NONE } from '../job';
import { heightOf, lastVertex, vertexAt } from './block';
import { keep } from './growth';
import { addStages, openStages, stageAfter } from './stages';
import { Joint, joints, Twig, TwigArc, twigArcs, twigs, Way, ways } from './summary';
import { FINISHED, Path, Sweep, sweepOf } from './sweep';

/** One path in so many. */
const FEW_FINISHED = 256;

function keepPathAt(sweep: Sweep, v: i32): void {
  if (heightOf(sweep.side, v) < sweep.trunkHeight[sweep.leafAt(v)]) keep(sweep.pathAt(v));
}

function chooseKept(sweep: Sweep): void {
  for (let i = 0; i < sweep.portCount; i++) keepPathAt(sweep, sweep.ports[i]);
  if (firstSide == lastSide) return;
  const other = sweepOf(1 - sweep.side);
  for (let leaf = 0; leaf < other.leafCount; leaf++) {
    const path = other.path(leaf);
    if (path != other.trunk) keepPathAt(sweep, vertexAt(other.side, path.end));
  }
}

/** A signal's twigs are only its two ends. A field without any is spared the sort that hanging them takes. */
function keepAllIfMost(sweep: Sweep): void {
  let finished = 0;
  for (let leaf = 0; leaf < sweep.leafCount; leaf++) {
    finished += i32(sweep.path(leaf).way == FINISHED);
    if (finished > sweep.leafCount / FEW_FINISHED) return;
  }
  for (let leaf = 0; finished > 0 && leaf < sweep.leafCount; leaf++) keep(sweep.path(leaf));
}

export function addWay(join: i32, split: i32): i32 {
  const way = ways.add<Way>();
  way.join = join;
  way.split = split;
  return ways.count - 1;
}

export function addJoint(side: i32, v: i32, leaf: i32): void {
  const joint = joints.add<Joint>();
  joint.vertex = v;
  joint.side = side;
  joint.leaf = leaf;
}

function startArc(path: Path, v: i32): void {
  const arc = twigArcs.add<TwigArc>();
  arc.from = v;
  arc.twig = path.twig;
  path.stage.where = ~(twigArcs.count - 1);
}

function endArc(path: Path, v: i32): void {
  twigArcs.at<TwigArc>(~path.stage.where).to = v;
}

/** Takes the leaves in the order of memory, which keeps the records of neighbours together. */
function startPaths(sweep: Sweep): void {
  const side = sweep.side;
  const otherTrunk = sweepOf(firstSide + lastSide - side).trunk.vertex;
  sweep.firstStages = addStages(sweep.leafCount);
  for (let leaf = 0; leaf < sweep.leafCount; leaf++) {
    const path = sweep.path(leaf);
    path.stage = stageAfter(sweep.firstStages, leaf);
    path.stage.end = path.end;
    if (path.way != FINISHED) {
      addJoint(side, path.vertex, NONE);
      if (path != sweep.trunk)
        path.way = side == JOIN ? addWay(path.vertex, otherTrunk) : addWay(otherTrunk, path.vertex);
      path.stage.where = path.way;
    } else if (path.parent.way != FINISHED) {
      path.twig = twigs.count;
      twigs.add<Twig>();
    }
  }
  for (let leaf = 0; leaf < sweep.leafCount; leaf++) {
    const path = sweep.path(leaf);
    if (path.way != FINISHED) continue;
    let stem = path;
    while (stem.parent.way == FINISHED) stem = stem.parent;
    path.twig = stem.twig;
    startArc(path, path.vertex);
  }
}

function endPaths(sweep: Sweep): void {
  const side = sweep.side;
  for (let i = 0; i < sweep.leafCount - 1; i++) {
    const path = sweep.path(sweep.byEnd[i]);
    const parent = path.parent;
    const saddle = vertexAt(side, path.end);
    if (path.way != FINISHED) addJoint(side, saddle, path.vertex);
    else {
      endArc(path, saddle);
      if (parent.way != FINISHED) {
        const twig = twigs.at<Twig>(path.twig);
        twig.saddle = saddle;
        twig.tip = vertexAt(side, path.eldest);
        twig.side = u8(side);
        twig.eldest = path.eldest >> 32 <= parent.eldest >> 32;
        twig.hung = true;
        twig.collapsed = false;
      } else {
        endArc(parent, saddle);
        const before = parent.stage;
        parent.stage = addStages(1);
        parent.stage.end = parent.end;
        before.end = path.end;
        before.next = parent.stage;
        startArc(parent, saddle);
      }
    }
    path.stage.next = parent.stage;
    parent.eldest = min(parent.eldest, path.eldest);
  }
}

export function draftTwigs(): void {
  let leaves = 0;
  for (let side = firstSide; side <= lastSide; side++) {
    chooseKept(sweepOf(side));
    keepAllIfMost(sweepOf(side));
    leaves += sweepOf(side).leafCount;
  }
  openStages(leaves);
  // Way 0 is that of both trunks.
  addWay(sweepOf(firstSide).trunk.vertex, sweepOf(lastSide).trunk.vertex);
  for (let side = firstSide; side <= lastSide; side++) {
    const sweep = sweepOf(side);
    startPaths(sweep);
    endPaths(sweep);
    for (let i = 0; i < sweep.portCount; i++) addJoint(side, sweep.ports[i], NONE);
  }
  // A lone merge tree's root is no leaf or saddle, but it is a node.
  if (firstSide == lastSide) addJoint(firstSide, lastVertex(firstSide), NONE);
}
