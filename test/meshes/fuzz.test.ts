import { afterEach, expect, it, vi } from 'vitest';
import { InputError } from '../../src/field/errors.ts';
import { GRIDS, SQUARES } from './examples.ts';
import { joined, open } from './files.ts';
import { random } from './shapes.ts';

const RUNS = Number(process.env.TREELINE_FUZZ_RUNS ?? 150);
const NUMBERS = [
  '0',
  '-1',
  '1',
  '3',
  '42',
  '1.5',
  '500',
  '65536',
  '99999999',
  '2147483648',
  '4294967295',
  '1e30',
  'nan',
  '',
];

/** No example is over 2 kB, and compression allows a thousand times that. */
const MOST_BYTES = 2 ** 24;

function mutate(bytes: Buffer, next: () => number): Buffer {
  const below = (count: number) => Math.floor(next() * count);
  const at = below(bytes.length);
  const [before, after] = [bytes.subarray(0, at), bytes.subarray(at)];
  const mutations = [
    () => before,
    () => joined(before, Uint8Array.of(below(256)), after.subarray(1)),
    () => joined(before, Uint8Array.of(255, 255, 255, below(256)), after.subarray(4)),
    () => joined(before, after.subarray(below(40))),
    () => joined(before, bytes.subarray(below(bytes.length)).subarray(0, 60), after),
    () =>
      joined(before, Buffer.from(after.toString('latin1').replace(/\d+/, NUMBERS[below(NUMBERS.length)]), 'latin1')),
  ];
  return mutations[below(mutations.length)]();
}

/** Samples are allocated as shared buffers, and ids and points as these arrays. */
function watchAllocations(): { largest: number } {
  const seen = { largest: 0 };
  for (const type of [SharedArrayBuffer, Uint32Array, Float64Array]) {
    const construct = (target, parameters) => {
      if (typeof parameters[0] === 'number')
        seen.largest = Math.max(seen.largest, parameters[0] * (target.BYTES_PER_ELEMENT ?? 1));
      return new target(...parameters);
    };
    vi.stubGlobal(type.name, new Proxy(type, { construct }));
  }
  return seen;
}

afterEach(() => vi.unstubAllGlobals());

it.each([GRIDS, SQUARES].flatMap(Object.entries))(
  'mutations of %s give a sound field or a clear error',
  async (name, content) => {
    const next = random(content.length);
    const allocations = watchAllocations();
    for (let run = 0; run < RUNS; run++) {
      let bytes = mutate(joined(content), next);
      while (next() < 0.4) bytes = mutate(bytes, next);
      const outcome = await open(name, bytes).catch((error) => error);
      const context = `${outcome.message} in ${JSON.stringify(bytes.toString('latin1'))}`;
      expect(allocations.largest, context).toBeLessThan(MOST_BYTES);
      if (outcome instanceof Error) {
        expect(outcome, context).toBeInstanceOf(InputError);
        // That is how the dispatcher reports an error that no reader foresaw.
        expect(outcome.message, context).not.toMatch(/cannot be decoded|not enough memory/);
        continue;
      }
      const { kind, values, dims, points, tetrahedra, triangles, lines } = outcome.field;
      expect(values.length, context).toBe(kind === 'grid' ? dims[0] * dims[1] * dims[2] : points.length / 3);
      if (kind === 'mesh') expect(Math.max(...tetrahedra, ...triangles, ...lines), context).toBeLessThan(values.length);
    }
    expect(allocations.largest).toBeGreaterThan(0);
  },
);
