// Copies a box of a grid's samples into the engine's memory, a layer at a time.
import type { Vec3 } from '../field/field.ts';

const CACHE_LINE = 64;

/** Shared memory that is not aligned to eight bytes is copied by `set` one byte at a time, which is slower than this. */
function copyRow(source: DataView, from: number, target: DataView, to: number, bytes: number): void {
  let at = 0;
  for (; at + 16 <= bytes; at += 16) {
    const a = source.getInt32(from + at, true);
    const b = source.getInt32(from + at + 4, true);
    const c = source.getInt32(from + at + 8, true);
    const d = source.getInt32(from + at + 12, true);
    target.setInt32(to + at, a, true);
    target.setInt32(to + at + 4, b, true);
    target.setInt32(to + at + 8, c, true);
    target.setInt32(to + at + 12, d, true);
  }
  for (; at + 4 <= bytes; at += 4) target.setInt32(to + at, source.getInt32(from + at, true), true);
  for (; at < bytes; at++) target.setUint8(to + at, source.getUint8(from + at));
}

/** Reads a byte of each cache line, in a loop so short that many misses overlap. */
function touchRows(source: DataView, from: number, rows: number, stride: number, bytes: number): number {
  let read = 0;
  for (let row = 0; row < rows; row++, from += stride) {
    for (let at = 0; at < bytes; at += CACHE_LINE) read ^= source.getUint8(from + at);
    read ^= source.getUint8(from + bytes - 1);
  }
  return read;
}

/** Writes layer `index` of a box. Samples have `width` bytes, and one beyond the grid's end is its first. */
export function copyLayer(
  samples: DataView,
  width: number,
  dims: Vec3,
  [left, top, z]: Vec3,
  nx: number,
  ny: number,
  box: DataView,
  index: number,
): void {
  const stride = width * dims[0];
  const layer = z < dims[2] ? stride * dims[1] * z : 0;
  const inside = width * Math.min(nx, dims[0] - left);
  let to = width * nx * ny * index;
  // The reads would be optimised away if nothing kept them. The first row overwrites this byte.
  box.setUint8(
    to,
    touchRows(samples, layer + stride * top + width * left, Math.min(ny, dims[1] - top), stride, inside),
  );
  for (let y = top; y < top + ny; y++, to += width * nx) {
    const row = layer + (y < dims[1] ? stride * y : 0);
    copyRow(samples, row + width * left, box, to, inside);
    if (inside < width * nx) copyRow(samples, row, box, to + inside, width);
  }
}
