// The tables of a field that was taken tile by tile, in the form of those of one that is held.
import { InputError } from '../../field/errors.ts';
import type { Result, Results } from '../results.ts';
import { once, remembered } from '../steps/step.ts';
import { resultAt, type Tallied, tableOf, withIds } from './results.ts';

/** Its vertex ids must fit in 32 bits. */
export function asResults(tallied: Tallied): Results {
  const { grid, ids, sizes, ranking } = tallied;
  function refuse(): never {
    const cause = 'it is too large for its volumes to be held here';
    throw new InputError(grid.name, cause, 'Run the command that the Export menu shows');
  }
  const at = remembered((simplification: Parameters<Results['at']>[0]): Result => {
    const result = resultAt(tallied, simplification);
    const simplified = once(() => withIds(result.simplified, ids));
    const content = async (output: Parameters<Result['content']>[0], name: string): Promise<Uint8Array[]> =>
      output === 'labels' || output === 'mask' || output === 'simplified'
        ? refuse()
        : tableOf(tallied, result, output, name);
    return {
      simplified,
      skeleton: simplified,
      labels: refuse,
      mask: async () => refuse(),
      features: once(async () => result.features()),
      content,
      write: async (output, name) => (await content(output, name)).map((part) => new Uint8Array(part)),
    };
  });
  return { ranking: once(() => withIds(ranking, ids)), sizes: () => sizes, at };
}
