// Copies short rows of samples.

/** Shared memory that is not aligned to eight bytes is copied by `set` one byte at a time, which is slower than this. */
export function copyRow(source: DataView, from: number, target: DataView, to: number, bytes: number): void {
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

/** The strides are in bytes. */
export function copyRows(
  source: DataView,
  from: number,
  sourceStride: number,
  target: DataView,
  to: number,
  targetStride: number,
  rows: number,
  bytes: number,
): void {
  for (let row = 0; row < rows; row++)
    copyRow(source, from + row * sourceStride, target, to + row * targetStride, bytes);
}
