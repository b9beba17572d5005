import { expect, it, vi } from 'vitest';
import { makeGrid } from '../../src/field/field.ts';
import { summarise } from '../../src/field/summary.ts';

it('finds the range of a long field where the system refuses WebAssembly its memory', () => {
  const refusal = vi.spyOn(WebAssembly, 'Instance').mockImplementation(
    class {
      constructor() {
        throw new RangeError('WebAssembly.Instance(): Out of memory');
      }
    },
  );
  const values = new Int32Array(50_000).map((_, v) => v - 7);
  expect(summarise(makeGrid('ramp', [50_000, 1, 1], values))).toMatchObject({ min: -7, max: 49_992, missing: 0 });
  expect(refusal).toHaveBeenCalledOnce();
});
