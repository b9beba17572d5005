import type { Geometry, Vec3 } from '../../field/field.ts';
import { SAMPLE_ARRAYS, type SampleType, sampleBytes } from '../../field/samples.ts';
import { copyBox, sourceOrder, stridesIn } from './boxes.ts';
import type { TimeAxis } from './frames.ts';
import { encodeText } from './parts.ts';
import { type FileLayout, runsOf, type SampleRuns } from './runs.ts';

const PREAMBLE = 10;
const ALIGNMENT = 64;

/** Such as "<i4". */
export const numpyType = (type: SampleType): string =>
  `${sampleBytes(type) > 1 ? '<' : '|'}${type[0]}${sampleBytes(type)}`;

/** A slice at a time if z stays slowest. Otherwise a whole frame is held. */
function reordered(samples: SampleRuns, dims: Vec3, order: number[]): SampleRuns {
  const box: Vec3 = order[0] === 2 ? [dims[0], dims[1], 1] : dims;
  return {
    ...samples,
    async *runs() {
      for await (const from of runsOf(box[0] * box[1] * box[2], samples)) {
        const to = new SAMPLE_ARRAYS[samples.type](from.length);
        copyBox(box, from, box, to, stridesIn(box, order));
        yield to;
      }
    },
  };
}

function headerOf(type: SampleType, shape: number[], fortran: boolean): Uint8Array {
  const text = `{'descr': '${numpyType(type)}', 'fortran_order': ${fortran ? 'True' : 'False'}, 'shape': (${shape.join(', ')},), }`;
  const length = Math.ceil((PREAMBLE + text.length + 1) / ALIGNMENT) * ALIGNMENT - PREAMBLE;
  return Uint8Array.of(
    0x93,
    ...encodeText('NUMPY'),
    1,
    0,
    length & 0xff,
    length >> 8,
    ...encodeText(`${text.padEnd(length - 1)}\n`),
  );
}

/**
 * Indexed like the array that the field came from; otherwise (z, y, x), (y, x) for an image, or one axis for a mesh.
 * Time is the slowest index: the first, or the last in Fortran's order.
 */
export function encodeNpy(field: Geometry, samples: SampleRuns, frames?: TimeAxis): FileLayout {
  const time = frames ? [frames.times.length] : [];
  if (field.kind === 'mesh') return [headerOf(samples.type, [...time, field.values.length], false), samples];
  const { dims } = field;
  const order = sourceOrder(field) ?? [2, 1, 0].slice(dims[2] > 1 ? 0 : dims[1] > 1 ? 1 : 2);
  const long = order.filter((axis) => dims[axis] > 1);
  const fortran = long[0] < long[long.length - 1];
  const slowestFirst = fortran ? long.toReversed() : long;
  const isAsStored = slowestFirst.every((axis, i) => i === 0 || axis < slowestFirst[i - 1]);
  const sizes = order.map((axis) => dims[axis] ?? 1);
  const shape = fortran ? [...sizes, ...time] : [...time, ...sizes];
  return [headerOf(samples.type, shape, fortran), isAsStored ? samples : reordered(samples, dims, slowestFirst)];
}
