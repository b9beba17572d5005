// The first scan of a grid: points each vertex at a lower neighbour for the join side, a higher one for the split side.
// A neighbour that the scan has passed is preferred, since its entry can be copied, which shortens the path.
import { eachRun, eachRunBackward, offsets } from '../field/stencil';
import { firstSide, JOIN, lastSide, SPLIT } from '../job';
import { poll } from '../runtime/team';
import { Ints } from '../runtime/vector';
import { downward, newExtremum, upward } from './extrema';
import { computeMasks, masks } from './masks';

/** Eight vertices in a row can step together, unless it is along the row. */
const OFF_ROW = ~(3 << 6);

let chunkFrom = 0;
let chunkTo = 0;

/** The directions that eight masks, given as two words, have in common. */
function shared(a: i64, b: i64): i32 {
  const two = i32(a & b) & i32((a & b) >> 32);
  return two & (two >> 16) & OFF_ROW;
}

function pointEight(basins: Ints, v: i32, next: i32, passed: bool): void {
  const ids = i32x4.add(i32x4.splat(next), i32x4(0, 1, 2, 3));
  v128.store(basins.address(v), passed ? v128.load(basins.address(next)) : ids);
  v128.store(basins.address(v), passed ? v128.load(basins.address(next), 16) : i32x4.add(ids, i32x4.splat(4)), 16);
}

function pointOne(basins: Ints, v: i32, next: i32, passed: bool): void {
  basins[v] = next;
  basins[v] = basins[select<i32>(next, v, passed)];
}

function descendRun(from: i32, to: i32, bounds: i32): void {
  const basins = downward;
  const lower = masks;
  const steps = offsets;
  const start = chunkFrom;
  for (let v = from; v < to; ) {
    const end = min(v + 8, to);
    const common = shared(load<i64>(lower.address(v)), load<i64>(lower.address(v), 8)) & bounds;
    if (common && end - v == 8) {
      const next = v + steps[ctz(common)];
      pointEight(basins, v, next, u32(next - start) < u32(v - start));
      v = end;
    }
    for (; v < end; v++) {
      const mask = lower[v] & bounds;
      const next = v + steps[ctz(mask) & 15];
      if (mask) pointOne(basins, v, next, u32(next - start) < u32(v - start));
      else basins[v] = newExtremum();
    }
  }
}

function ascendRun(from: i32, to: i32, bounds: i32): void {
  const basins = upward;
  const lower = masks;
  const steps = offsets;
  const last = chunkTo - 1;
  for (let v = to - 1; v >= from; ) {
    const end = max(v - 8, from - 1);
    const common = shared(~load<i64>(lower.address(v - 7)), ~load<i64>(lower.address(v - 3))) & bounds;
    if (common && v - end == 8) {
      const next = v + steps[31 - clz(common)];
      pointEight(basins, v - 7, next - 7, u32(last - next) < u32(last - v));
      v = end;
    }
    for (; v > end; v--) {
      const mask = ~i32(lower[v]) & bounds;
      const next = v + steps[31 - clz(mask | 1)];
      if (mask) pointOne(basins, v, next, u32(last - next) < u32(last - v));
      else basins[v] = newExtremum();
    }
  }
}

export function pointGridChunk(from: i32, to: i32): void {
  chunkFrom = from;
  chunkTo = to;
  computeMasks(from, to);
  if (firstSide == JOIN) eachRun(from, to, descendRun);
  poll();
  if (lastSide == SPLIT) eachRunBackward(from, to, ascendRun);
}
