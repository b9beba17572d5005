import type { Regions } from '../regions.ts';
import { paintSlice } from '../slice/image.ts';
import { findOuterSurfaces } from './outer-surfaces.ts';

/** The views' work that grows with the tree or the field. Each takes plain data, so a worker can do it. */
const CHORES = { findOuterSurfaces, paintSlice };

export type PrepareTask = keyof typeof CHORES;
export type Subject<C extends PrepareTask> = Parameters<(typeof CHORES)[C]>[0];
export type Result<C extends PrepareTask> = ReturnType<(typeof CHORES)[C]>;

export const perform = <C extends PrepareTask>(chore: C, subject: Subject<C>, regions: Regions): Result<C> =>
  CHORES[chore](subject as never, regions) as Result<C>;
