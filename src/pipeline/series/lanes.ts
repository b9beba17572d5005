// Does the work on several fields at once, and gives the results in order.
import { createEngine } from '../../engine/engine.ts';
import type { Engine } from '../../engine/types.ts';

/** Up to this many samples, threads do better with a field each than with shares of one. */
const SMALL = 2 ** 20;
/** The most samples that are under way at once, unless they are one field's. */
const AHEAD = 2 ** 24;

export interface Errand<Made> {
  samples: number;
  make(engine: Engine): Promise<Made>;
}

/** The same workers, which keep their memory from one field to the next. */
function keeping(engine: Engine): Engine {
  const basins: Engine['basins'] = (field, options) => engine.basins(field, { ...options, inPlace: false });
  return new Proxy(engine, { get: (_, name) => (name === 'basins' ? basins : Reflect.get(engine, name)) });
}

/** `isSparing` takes one at a time, as a job within a bound on its memory must. */
export async function* inOrder<Made>(
  errands: AsyncIterable<Errand<Made>>,
  engine: Engine,
  isSparing: boolean,
): AsyncGenerator<Made> {
  const { threads } = engine;
  // An engine starts its workers only when it is first used.
  const own = threads > 1 && !isSparing ? Array.from({ length: threads }, () => createEngine({ threads: 1 })) : [];
  const lanes = (own.length > 0 ? own : [engine]).map(keeping);
  const started: { samples: number; made: Promise<Made> }[] = [];
  const hasRoom = (samples: number): boolean =>
    !isSparing && started.length < 2 * threads && started.reduce((sum, each) => sum + each.samples, samples) <= AHEAD;
  const next = (): Promise<Made> => (started.shift() as (typeof started)[number]).made;
  let turn = 0;
  try {
    for await (const { samples, make } of errands) {
      while (started.length > 0 && !hasRoom(samples)) yield next();
      const made = make(samples <= SMALL ? lanes[turn++ % lanes.length] : engine);
      // A failure is reported when its turn comes.
      made.catch(() => {});
      started.push({ samples, made });
      while (started.length > 0 && !hasRoom(0)) yield next();
    }
    while (started.length > 0) yield next();
  } finally {
    for (const lane of own) lane.close();
  }
}
