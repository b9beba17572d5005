import { type Grid, makeGrid } from '../field/field.ts';
import { allocateSamples } from '../field/samples.ts';

const SIDE = 56;

/** Noise on a slope: enough work in every kernel for the JavaScript engine to optimise it. */
export function rehearsal(): Grid {
  const values = allocateSamples('uint16', SIDE ** 3);
  for (let v = 0, bits = 1; v < values.length; v++) {
    bits = (Math.imul(bits, 1664525) + 1013904223) | 0;
    values[v] = (bits >>> 24) + (v >> 8);
  }
  return makeGrid('rehearsal', [SIDE, SIDE, SIDE], values);
}
