import type { Engine } from '../engine/types.ts';

/** Input of fewer bytes is read before the workers could have warmed up. */
const WORTH_WARMING = 2 ** 22;

const warmed = new WeakSet<Engine>();

/** Gets an engine ready while input of this size is read. If its workers do not start, the build says so. */
export function getReady(engine: Engine, bytes: number): void {
  const warms = bytes > WORTH_WARMING && !warmed.has(engine);
  if (warms) warmed.add(engine);
  (warms ? engine.warmUp() : engine.start()).catch(() => {});
}
