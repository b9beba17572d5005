import { afterEach, expect, test, vi } from 'vitest';
import { createEngine } from '../../src/engine/engine.ts';
import { noise } from './fields.ts';

afterEach(() => vi.restoreAllMocks());

test('a system that refuses every memory is named as the cause, and the engine goes on once it relents', async () => {
  const engine = createEngine({ threads: 1 });
  const refusal = vi.spyOn(WebAssembly, 'Memory').mockImplementation(
    class {
      constructor() {
        throw new RangeError('WebAssembly.Memory(): could not allocate memory');
      }
    },
  );
  await expect(engine.build(noise([4, 4, 4]))).rejects.toThrow(/address space.*ulimit -v unlimited/);
  refusal.mockRestore();
  expect((await engine.build(noise([4, 4, 4]))).tree.labels).toHaveLength(64);
  engine.close();
});
