import type { Regions } from './regions.ts';
import { findShells } from './shells.ts';
import { paintSlice } from './slice-image.ts';

/** The views' work that grows with the tree or the field. Each takes plain data, so a worker can do it. */
const CHORES = { findShells, paintSlice };

export type Chore = keyof typeof CHORES;
export type Subject<C extends Chore> = Parameters<(typeof CHORES)[C]>[0];
export type Result<C extends Chore> = ReturnType<(typeof CHORES)[C]>;

export const perform = <C extends Chore>(chore: C, subject: Subject<C>, regions: Regions): Result<C> =>
  CHORES[chore](subject as never, regions) as Result<C>;
