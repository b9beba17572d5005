// The two simple codes of TIFF and DICOM. Each gives `length` bytes, or fewer where its data end or go wrong first.

export function unpackRuns(packed: Uint8Array, length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  let to = 0;
  for (let from = 0; from + 1 < packed.length && to < length; ) {
    const control = packed[from++];
    if (control < 128) {
      for (const end = Math.min(from + control + 1, packed.length); from < end; ) bytes[to++] = packed[from++];
    } else if (control > 128) {
      bytes.fill(packed[from++], to, to + 257 - control);
      to += 257 - control;
    }
  }
  return bytes.subarray(0, to);
}

const [CLEAR, END, FIRST_FREE, CODES] = [256, 257, 258, 4096];

/** Every string in the table has already been written once, so the table only holds where. */
export function unpackLzw(packed: Uint8Array, length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  const starts = new Uint32Array(CODES + 1);
  const lengths = new Uint16Array(CODES + 1);
  let next = FIRST_FREE;
  let held = 0;
  let heldBits = 0;
  let to = 0;
  for (let from = 0; to < length; ) {
    // TIFF widens its codes one code early.
    const width = Math.min(12, 32 - Math.clz32(next));
    for (; heldBits < width && from < packed.length; heldBits += 8) held = (held << 8) | packed[from++];
    heldBits -= width;
    const code = (held >>> heldBits) & ((1 << width) - 1);
    if (heldBits < 0 || code === END || code >= next) break;
    if (code === CLEAR) {
      next = FIRST_FREE;
      continue;
    }
    const start = to;
    if (code < CLEAR) bytes[to++] = code;
    else for (let at = starts[code], end = at + lengths[code]; at < end; ) bytes[to++] = bytes[at++];
    if (next < CODES) {
      starts[next] = start;
      lengths[next++] = to - start + 1;
    }
  }
  return bytes.subarray(0, to);
}
