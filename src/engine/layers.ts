// Copies a box of a grid's samples into the engine's memory, a layer at a time.
import type { Vec3 } from '../field/field.ts';
import { copyRow } from '../field/rows.ts';

const CACHE_LINE = 64;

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
