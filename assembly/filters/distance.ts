// The exact Euclidean distance to the nearest missing sample, an axis at a time: two sweeps along z, and then in each
// plane the lower envelope of parabolas along y and along x.
import { unlabelMissing } from '../field/keys';
import { FETCHED } from '../field/order';
import { alignedLike, fetchSamples } from '../field/runs';
import { isPeriodic, nx, ny, nz } from '../field/stencil';
import { advanced, copyOut } from '../host';
import { vertexCount } from '../job';
import { claim, keepClaims, scratch } from '../runtime/arena';
import { parallel, poll } from '../runtime/team';
import { Ints, none, Vector, vector } from '../runtime/vector';

type Floats = Vector<f64>;

/** So many steps or more stand for a column with no missing sample. */
const FAR = 1 << 30;
/** Columns are taken from a plane so many at a time, which is a cache line of it. */
const STRIP = 8;
const TASK_SAMPLES = 1 << 14;

/** The parabola that is lowest at `place`, where it has the value `low`. `atZero` is its value at 0. */
@unmanaged
class Parabola {
  place: f64 = 0;
  low: f64 = 0;
  atZero: f64 = 0;
}
const PARABOLA_BYTES: usize = 24;

/** Each sample's steps along z to a missing one. */
let steps = none<Ints>();
/** The squares of the spacing, in units of the finest, so that equal spacings give whole numbers. */
let squareX: f64 = 0;
let squareY: f64 = 0;
let squareZ: f64 = 0;
let unit: f64 = 0;
let planesAtOnce = 0;

// This thread's.
let plane = none<Floats>();
let strip = none<Floats>();
let unrolled = none<Floats>();
let envelope: usize = 0;
let result: usize = 0;

function markMissing(from: i32, to: i32): void {
  memory.fill(steps.address(from), 0, (to - from) << 2);
  for (; from < to; from += 2 * FETCHED) {
    const end = min(from + 2 * FETCHED, to);
    unlabelMissing(fetchSamples(scratch, from, end), end - from, steps.from(from));
  }
}

/** Lowers a row's steps to those by way of another row, which is `away` steps from it. */
function lowerRow(row: Ints, other: Ints, away: i32, count: i32): void {
  const added = i32x4.splat(away);
  let i = 0;
  for (; i + 4 <= count; i += 4) {
    v128.store(row.address(i), i32x4.min_s(i32x4.add(v128.load(other.address(i)), added), v128.load(row.address(i))));
  }
  for (; i < count; i++) row[i] = min(other[i] + away, row[i]);
}

function sweepColumns(from: i32, to: i32): void {
  const stride = nx * ny;
  const count = to - from;
  const one = i32x4.splat(1);
  let row = steps.from(from);
  for (let i = 0; i < count; i++) row[i] = FAR & ~row[i];
  for (let z = 1; z < nz; z++) {
    const last = row;
    row = row.from(stride);
    let i = 0;
    for (; i + 4 <= count; i += 4) {
      v128.store(row.address(i), v128.andnot(i32x4.add(v128.load(last.address(i)), one), v128.load(row.address(i))));
    }
    for (; i < count; i++) row[i] = (last[i] + 1) & ~row[i];
  }
  const first = steps.from(from);
  for (let z = nz - 2; z >= 0; z--) lowerRow(first.from(stride * z), first.from(stride * (z + 1)), 1, count);
  for (let z = 0; isPeriodic(2) && z < nz; z++) {
    lowerRow(first.from(stride * z), row, z + 1, count);
    lowerRow(first.from(stride * z), first, nz - z, count);
  }
}

function parabolaAt(address: usize): Parabola {
  return changetype<Parabola>(address);
}

/** Returns the address after the last parabola of the envelope. They are the lower convex hull of (place, atZero). */
function findEnvelope(line: Floats, count: i32, square: f64): usize {
  const first = envelope;
  let end = first;
  for (let i = 0; i < count; i++) {
    const low = line[i];
    if (low == Infinity) continue;
    const place = f64(i);
    const atZero = low + square * place * place;
    for (; end > first + PARABOLA_BYTES; end -= PARABOLA_BYTES) {
      const a = parabolaAt(end - 2 * PARABOLA_BYTES);
      const b = parabolaAt(end - PARABOLA_BYTES);
      if ((atZero - b.atZero) * (b.place - a.place) > (b.atZero - a.atZero) * (place - b.place)) break;
    }
    const added = parabolaAt(end);
    added.place = place;
    added.low = low;
    added.atZero = atZero;
    end += PARABOLA_BYTES;
  }
  return end;
}

function lowerToEnvelope(line: Floats, count: i32, square: f64): void {
  const end = findEnvelope(line, count, square);
  let at = envelope;
  if (at == end) return;
  parabolaAt(end).place = 0;
  parabolaAt(end).low = Infinity;
  for (let i = 0; i < count; i++) {
    let away = f64(i) - parabolaAt(at).place;
    let least = parabolaAt(at).low + square * away * away;
    for (;;) {
      const next = parabolaAt(at + PARABOLA_BYTES);
      away = f64(i) - next.place;
      const value = next.low + square * away * away;
      if (value > least) break;
      least = value;
      at += PARABOLA_BYTES;
    }
    line[i] = least;
  }
}

/** Extends squared distances along a line. Nothing beyond a missing sample is nearer, so each stretch goes alone. */
function extendAlong(line: Floats, count: i32, square: f64): void {
  for (let i = 0; i < count; i++) {
    if (line[i] == 0) continue;
    const start = max(i - 1, 0);
    while (i < count && line[i] != 0) i++;
    lowerToEnvelope(line.from(start), min(i + 1, count) - start, square);
  }
}

/** Nothing beyond its least number is nearer, so a periodic line is cut there, and has that number at both ends. */
function extendOnAxis(axis: i32, line: Floats, count: i32, square: f64): void {
  if (!isPeriodic(axis)) {
    extendAlong(line, count, square);
    return;
  }
  let cut = 0;
  for (let i = 1; i < count && line[cut] > 0; i++) if (line[i] < line[cut]) cut = i;
  memory.copy(unrolled.address(0), line.address(cut), (count - cut) << 3);
  memory.copy(unrolled.address(count - cut), line.address(0), (cut + 1) << 3);
  extendAlong(unrolled, count + 1, square);
  memory.copy(line.address(cut), unrolled.address(0), (count - cut) << 3);
  memory.copy(line.address(0), unrolled.address(count - cut), cut << 3);
}

function extendStrip(source: Ints, target: Floats, width: i32): void {
  const columns = strip;
  const rows = ny;
  const stride = nx;
  const square = squareZ;
  for (let y = 0; y < rows; y++) {
    for (let x = 0; x < width; x++) {
      const away = source[x + stride * y];
      columns[x * rows + y] = away < FAR ? square * f64(away) * f64(away) : Infinity;
    }
  }
  for (let x = 0; rows > 1 && x < width; x++) extendOnAxis(1, columns.from(x * rows), rows, squareY);
  for (let y = 0; y < rows; y++) for (let x = 0; x < width; x++) target[x + stride * y] = columns[x * rows + y];
}

/** Writes one too many if the count is odd. */
function takeRoots(squares: Floats, count: i32, target: usize): void {
  const scale = f64x2.splat(unit);
  for (let i = 0; i < count; i += 2) {
    const roots = f64x2.mul(f64x2.sqrt(v128.load(squares.address(i))), scale);
    v128.store64_lane(target + 4 * i, f32x4.demote_f64x2_zero(roots), 0);
  }
}

function finishPlanes(from: i32, to: i32): void {
  advanced(f64(from) / nz);
  const size = nx * ny;
  if (!envelope) {
    plane = changetype<Floats>(claim(8 * u64(size + 1)));
    strip = changetype<Floats>(claim(8 * u64(min(STRIP, nx) * ny)));
    unrolled = changetype<Floats>(claim(8 * u64(max(nx, ny) + 1)));
    envelope = claim(u64(PARABOLA_BYTES) * (max(nx, ny) + 2));
    result = claim(4 * u64(size * planesAtOnce + 2));
  }
  const distances = alignedLike(result, size * from, 4);
  for (let z = from; z < to; z++) {
    for (let x = 0; x < nx; x += STRIP) {
      poll();
      extendStrip(steps.from(size * z + x), plane.from(x), min(STRIP, nx - x));
    }
    for (let y = 0; y < ny; y++) {
      extendOnAxis(0, plane.from(nx * y), nx, squareX);
      takeRoots(plane.from(nx * y), nx, distances + 4 * (size * (z - from) + nx * y));
    }
  }
  copyOut(size * from, size * to, distances);
}

export function sweepDistances(): void {
  steps = vector<i32>(vertexCount);
  parallel(vertexCount, 32 * FETCHED, markMissing);
  parallel(nx * ny, 1024, sweepColumns);
}

export function finishDistances(spacingX: f64, spacingY: f64, spacingZ: f64): void {
  unit = min(min(spacingX, spacingY), spacingZ);
  squareX = (spacingX / unit) * (spacingX / unit);
  squareY = (spacingY / unit) * (spacingY / unit);
  squareZ = (spacingZ / unit) * (spacingZ / unit);
  planesAtOnce = max(TASK_SAMPLES / (nx * ny), 1);
  parallel(nz, planesAtOnce, finishPlanes);
  keepClaims();
}
