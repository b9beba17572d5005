// Shares a pass over a tile out among the engine's workers.
import { canShareMemory } from '../../field/samples.ts';
import { type AtomChore, type AtomPasses, atoms } from './atoms.ts';
import type { TileJob } from './job.ts';

/** A worker's part is worth its two messages from so many samples on. */
const LEAST_SAMPLES = 2 ** 16;

/** Runs a pass on `count` items of a tile that has so many samples. The arrays that it writes must lie in an arena. */
export async function shareOut<Name extends keyof AtomPasses>(
  { engine }: TileJob,
  chore: AtomChore<Name>,
  count: number,
  samples: number,
): Promise<void> {
  const parts = canShareMemory ? Math.min(engine.threads, Math.floor(samples / LEAST_SAMPLES)) : 1;
  if (parts <= 1) return atoms({ ...chore, start: 0, end: count });
  const at = (part: number): number => Math.floor((count * part) / parts);
  const calls = Array.from({ length: parts }, (_, i) =>
    engine.chore('atoms', { ...chore, start: at(i), end: at(i + 1) }),
  );
  await Promise.all(calls);
}
