// Compares each label of a grid with its neighbours in 13 directions, a line at a time. A set of directions is a number
// with a bit for each. src/tree/measure/borders.ts fills and reads the arrays, and has the directions' order.
import { Ints, none, Vector } from '../runtime/vector';
import { array, clear, forgetAll } from './memory';

const ALL = (1 << 13) - 1;

/** Some lines of a plane, with the line before and the line after them. */
export let givenPlane = none<Ints>();
/** The same of two planes in turn, with a label before and after each line. */
export let planes = none<Ints>();
/** For each set of directions, the surface that leaving a region along them stands for. */
export let exitWeights = none<Vector<f64>>();
export let surfaces = none<Vector<f64>>();
/** For each sample that a scan lists: its x, the directions in which it leaves its region, and those in which it enters another. */
export let listed = none<Ints>();

let length = 0;
let exits = none<Ints>();

export function reserveBorders(labels: i32, nx: i32, lines: i32): void {
  forgetAll();
  length = nx;
  givenPlane = array<i32>(nx * (lines + 2));
  planes = array<i32>(2 * (nx + 2) * (lines + 2) + 4);
  exitWeights = array<f64>(ALL + 1);
  // The place before the first takes the background's, which spares a branch.
  surfaces = array<f64>(labels + 1).from(1);
  clear(surfaces.from(-1), labels + 1);
  listed = array<i32>(3 * nx + 3);
  exits = array<i32>(8);
}

let planeSize = 0;

/** The later plane becomes the earlier, and the given one the later. */
export function takePlane(lines: i32, wraps: bool): void {
  planeSize = (length + 2) * (lines + 2);
  memory.copy(planes.address(0), planes.address(planeSize), usize(planeSize) << 2);
  for (let line = 0; line < lines + 2; line++) {
    const from = givenPlane.from(length * line);
    const to = planes.from(planeSize + (length + 2) * line);
    memory.copy(to.address(1), from.address(0), usize(length) << 2);
    to[0] = wraps ? from[length - 1] : -1;
    to[length + 1] = wraps ? from[0] : -1;
  }
}

function sameAs(own: v128, at: usize, bit: i32): v128 {
  return v128.and(i32x4.eq(own, v128.load(at)), i32x4.splat(1 << bit));
}

/** Towards the three nearest samples of another line. */
function sameInLine(own: v128, at: usize, bit: i32): v128 {
  return v128.or(v128.or(sameAs(own, at - 4, bit), sameAs(own, at, bit + 1)), sameAs(own, at + 4, bit + 2));
}

function labelled(at: usize, bit: i32): v128 {
  return v128.and(i32x4.gt_s(v128.load(at), i32x4.splat(-1)), i32x4.splat(1 << bit));
}

function labelledInLine(at: usize, bit: i32): v128 {
  return v128.or(v128.or(labelled(at - 4, bit), labelled(at, bit + 1)), labelled(at + 4, bit + 2));
}

function differsInLine(own: v128, at: usize): v128 {
  const sides = v128.or(v128.xor(own, v128.load(at - 4)), v128.xor(own, v128.load(at + 4)));
  return v128.or(sides, v128.xor(own, v128.load(at)));
}

/** Its sign is set where a label is another region's. */
function isOther(own: v128, at: usize): v128 {
  const label = v128.load(at);
  return v128.not(v128.or(label, i32x4.eq(own, label)));
}

/** Lists what `scanLine` would of the directions across faces, and adds up no surface. */
export function scanFaces(line: i32, counted: i32, countedLast: i32): i32 {
  const labels = planes.from((length + 2) * (line + 1) + 1);
  const down = usize(length + 2) << 2;
  const behind = usize(planeSize) << 2;
  let count = 0;
  for (let x = 0; x < length; x += 4) {
    const at = labels.address(x);
    const own = v128.load(at);
    const inside = ~i32x4.bitmask(own) & ((1 << min(4, length - x)) - 1);
    if (!inside) continue;
    const alongX = i32x4.bitmask(inline.always(isOther(own, at + 4)));
    const alongY = i32x4.bitmask(inline.always(isOther(own, at + down)));
    const alongZ = i32x4.bitmask(inline.always(isOther(own, at + behind)));
    for (let lanes = inside & (alongX | alongY | alongZ); lanes; lanes &= lanes - 1) {
      const lane = ctz(lanes);
      const enters = ((alongX >> lane) & 1) | (((alongY >> lane) & 1) << 2) | (((alongZ >> lane) & 1) << 8);
      listed[3 * count] = x + lane;
      listed[3 * count++ + 2] = enters & (x + lane == length - 1 ? countedLast : counted);
    }
  }
  return count;
}

/** Of four samples of the box's own, whose neighbours have been compared. */
function addExits(labels: Ints, counted: i32): void {
  for (let lane = 0; lane < 4; lane++) {
    const label = labels[lane];
    surfaces[max(label, -1)] += exitWeights[ALL ^ (exits[lane] & counted)];
  }
}

/** Beside the directions that are to be listed: lists every sample that leaves its region, and adds up no surface. */
const EVERY_EXIT = 1 << 13;

/**
 * Scans a line of the earlier plane, and returns how many samples it has listed: those that enter another region in one
 * of the directions of `listing`. Only `counted` directions can stay in a region; at the line's end, `countedLast`.
 * From `foreign` on the samples are another box's, which has taken them to leave wherever it could not see.
 */
export function scanLine(line: i32, counted: i32, countedLast: i32, foreign: i32, listing: i32): i32 {
  const labels = planes.from((length + 2) * (line + 1) + 1);
  const down = usize(length + 2) << 2;
  const behind = usize(planeSize) << 2;
  let count = 0;
  for (let x = 0; x < length; x += 4) {
    const at = labels.address(x);
    const own = v128.load(at);
    if (i32x4.bitmask(own) == 15) continue;
    let differs = v128.or(v128.xor(own, v128.load(at + 4)), inline.always(differsInLine(own, at + down)));
    if (counted >> 4) {
      differs = v128.or(differs, inline.always(differsInLine(own, at + behind - down)));
      differs = v128.or(differs, inline.always(differsInLine(own, at + behind)));
      differs = v128.or(differs, inline.always(differsInLine(own, at + behind + down)));
    }
    if (!v128.any_true(differs) && x + 4 <= foreign) continue;
    const near = v128.or(sameAs(own, at + 4, 0), inline.always(sameInLine(own, at + down, 1)));
    const far = v128.or(
      inline.always(sameInLine(own, at + behind - down, 4)),
      inline.always(sameInLine(own, at + behind, 7)),
    );
    const same = v128.or(v128.or(near, far), inline.always(sameInLine(own, at + behind + down, 10)));
    v128.store(exits.address(0), same);
    if (!listing && x + 4 < foreign) {
      inline.always(addExits(labels.from(x), counted));
      continue;
    }
    let others = i32x4.splat(0);
    if (listing) {
      others = v128.or(labelled(at + 4, 0), inline.always(labelledInLine(at + down, 1)));
      others = v128.or(
        others,
        v128.or(inline.always(labelledInLine(at + behind - down, 4)), inline.always(labelledInLine(at + behind, 7))),
      );
      others = v128.and(v128.or(others, inline.always(labelledInLine(at + behind + down, 10))), i32x4.splat(listing));
    }
    v128.store(exits.address(4), others);
    for (let lane = 0; lane < min(4, length - x); lane++) {
      const label = labels[x + lane];
      if (label < 0) continue;
      const seen = x + lane == length - 1 ? countedLast : counted;
      const stays = exits[lane] & seen;
      const enters = exits[4 + lane] & seen & ~stays;
      const isForeign = x + lane >= foreign;
      listed[3 * count] = x + lane;
      listed[3 * count + 1] = ALL ^ stays;
      listed[3 * count + 2] = enters;
      if (listing & EVERY_EXIT) count += i32(isForeign || stays != counted);
      else {
        surfaces[label] += isForeign ? -exitWeights[stays] : exitWeights[ALL ^ stays];
        count += i32(enters != 0);
      }
    }
  }
  return count;
}
