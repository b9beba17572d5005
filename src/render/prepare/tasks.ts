import type { Regions } from '../regions.ts';
import { paintSlice } from '../slice/image.ts';
import { findOuterSurfaces } from './outer-surfaces.ts';

/** The views' work that grows with the tree or the field. Each takes plain data, so a worker can do it. */
const TASKS = { findOuterSurfaces, paintSlice };

export type PrepareTask = keyof typeof TASKS;
export type TaskSubject<C extends PrepareTask> = Parameters<(typeof TASKS)[C]>[0];
export type TaskResult<C extends PrepareTask> = ReturnType<(typeof TASKS)[C]>;

export const perform = <C extends PrepareTask>(task: C, subject: TaskSubject<C>, regions: Regions): TaskResult<C> =>
  TASKS[task](subject as never, regions) as TaskResult<C>;
