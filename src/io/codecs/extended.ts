import { scansOf } from './huffman.ts';
import { type FrameHeader, MARKERS, segmentsOf } from './segments.ts';

const diagonal = (place: number): number => (place >> 3) + (place & 7);

/** The places in a block, in the order that their frequencies are stored. */
const ZIGZAG = Array.from({ length: 64 }, (_, place) => place).sort(
  (a, b) => diagonal(a) - diagonal(b) || (diagonal(a) % 2 ? a - b : b - a),
);

/** The weight of frequency u at sample x, at 8 x + u. */
const COSINES = Float64Array.from({ length: 64 }, (_, at) =>
  at & 7 ? Math.cos(((2 * (at >> 3) + 1) * (at & 7) * Math.PI) / 16) / 2 : Math.SQRT1_2 / 2,
);

/** Transforms each row, and writes it as a column. Twice makes the two-dimensional transform. */
function transformRows(from: Float64Array, to: Float64Array): void {
  for (let row = 0; row < 8; row++) {
    for (let x = 0; x < 8; x++) {
      let sum = 0;
      for (let u = 0; u < 8; u++) sum += from[8 * row + u] * COSINES[8 * x + u];
      to[8 * x + row] = sum;
    }
  }
}

function quantisationSteps(bytes: Uint8Array, id: number): number[] {
  for (const { marker, body } of segmentsOf(bytes)) {
    for (let at = 0; marker === MARKERS.quantisation && at < body.length; at += body[at] >> 4 ? 129 : 65) {
      if ((body[at] & 15) !== id) continue;
      return ZIGZAG.map((_, k) =>
        body[at] >> 4 ? 256 * body[at + 1 + 2 * k] + body[at + 2 + 2 * k] : body[at + 1 + k],
      );
    }
  }
  throw new Error('its compressed image has no quantisation table');
}

/** Grey sequential JPEG of 12 bits (ITU-T T.81, annex F), which libjpeg's usual build does not decode. */
export function decodeExtended(bytes: Uint8Array, { width, height, bits, components }: FrameHeader): Uint16Array {
  const [{ reader, parts, interval }] = scansOf(bytes);
  const steps = quantisationSteps(bytes, components[2]);
  const samples = new Uint16Array(width * height);
  const [block, turned] = [new Float64Array(64), new Float64Array(64)];
  const across = Math.ceil(width / 8);
  let mean = 0;
  for (let index = 0; index < across * Math.ceil(height / 8); index++) {
    if (index > 0 && index % interval === 0) {
      reader.restart();
      mean = 0;
    }
    mean += reader.signed(reader.symbol(parts[0].dc));
    block.fill(0)[0] = mean * steps[0];
    for (let k = 1; k < 64; k++) {
      const symbol = reader.symbol(parts[0].ac);
      if (symbol === 0) break;
      k += symbol >> 4;
      block[ZIGZAG[k & 63]] = reader.signed(symbol & 15) * steps[k & 63];
    }
    transformRows(block, turned);
    transformRows(turned, block);
    const [left, top] = [8 * (index % across), 8 * Math.floor(index / across)];
    for (let y = top; y < Math.min(top + 8, height); y++) {
      for (let x = left; x < Math.min(left + 8, width); x++) {
        const value = Math.round(block[8 * (y - top) + x - left]) + 2 ** (bits - 1);
        samples[x + width * y] = Math.max(0, Math.min(2 ** bits - 1, value));
      }
    }
  }
  return samples;
}
