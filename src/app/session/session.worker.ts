/** The session worker: it reads, computes and writes, so that the page's thread never has to. */

import { expose, type Remote, releaseProxy } from 'comlink';
import { createEngine } from '../../engine/engine.ts';
import type { Engine } from '../../engine/types.ts';
import type { OutputKind } from '../../export/outputs.ts';
import type { Simplification } from '../../features/features.ts';
import { InputError } from '../../field/errors.ts';
import type { Grid } from '../../field/field.ts';
import { type Marks, namedTable } from '../../pipeline/project.ts';
import { type Settings, sameSettings } from '../../pipeline/settings.ts';
import { getReady } from '../../pipeline/warming.ts';
import { type Display, prepareDisplay } from '../../render/prepare/display.ts';
import { extractContour } from '../../tree/contour/contour.ts';
import type { Contour } from '../../tree/types.ts';
import { promptCollection } from '../../workers/garbage.ts';
import { folderCalls } from '../folder/calls.ts';
import type { Heirs } from '../state/marks.ts';
import { adopt, computeWork, type HeldWork, newsOf } from './computing.ts';
import { EarlyBuild } from './early-build.ts';
import { asShown, type TableQuery } from './features.ts';
import { findHeirs } from './heirs.ts';
import { lookAt } from './looking.ts';
import { previewSlice } from './preview.ts';
import { rehearse } from './rehearsal.ts';
import type { SelectedRegions } from './selection-mask.ts';
import { tableCalls } from './table-calls.ts';
import type { Activity, Dataset, Failure, Look, Outcome, Request, Work } from './types.ts';

const held = new Map<number, HeldWork | Promise<HeldWork>>();
const running = new Map<number, AbortController>();
/** The input that was last looked at, until the next computation. */
let looked: { input?: number; settings: Settings; dataset: Dataset; early: EarlyBuild } | undefined;
let pool: { engine: Engine; threads?: number } | undefined;

function engineWith(threads?: number): Engine {
  if (pool && pool.threads === threads) return pool.engine;
  pool?.engine.close();
  pool = { engine: createEngine({ threads }), threads };
  return pool.engine;
}

function forgetLook(): void {
  looked?.early.cancel();
  looked = undefined;
}

function describe(error: unknown): Failure {
  if (error instanceof InputError) return { message: error.message, remedy: error.remedy };
  return { message: error instanceof Error ? error.message : String(error), unexpected: true };
}

async function workOf(id: number): Promise<HeldWork> {
  const work = held.get(id);
  if (!work) throw new Error('Another file has been opened since.');
  return work;
}

const writers = () => import('../../export/outputs.ts');

const toBlob = (parts: Uint8Array[]): Blob => new Blob(parts as BlobPart[]);

const session = {
  ...folderCalls,

  async warmUp(): Promise<void> {
    getReady(engineWith(pool?.threads), Number.POSITIVE_INFINITY);
    await import('../../io/read.ts');
    if (held.size + running.size === 0) rehearse();
  },

  async look({ id, recipe, input, suitsKind = false }: Request, report: (activity: Activity) => void): Promise<Look> {
    const controller = new AbortController();
    running.set(id, controller);
    forgetLook();
    const files = 'files' in recipe.input ? recipe.input.files : [];
    getReady(
      engineWith(recipe.threads),
      files.reduce((bytes, { blob }) => bytes + blob.size, 0),
    );
    const early = new EarlyBuild(engineWith(recipe.threads), recipe, suitsKind);
    try {
      const { dataset, ...seen } = await lookAt(recipe, { signal: controller.signal, report, early });
      forgetLook();
      looked = { input, settings: { ...recipe, ...seen.reading }, dataset, early };
      return seen;
    } catch (error) {
      early.cancel();
      throw error;
    } finally {
      running.delete(id);
      (report as Remote<typeof report>)[releaseProxy]();
    }
  },

  async run(request: Request, report: (activity: Activity) => void): Promise<Outcome> {
    const controller = new AbortController();
    running.set(request.id, controller);
    const isRead = looked && looked.input === request.input && sameSettings(looked.settings, request.recipe, 'read');
    let dataset = isRead ? looked?.dataset : undefined;
    const early = isRead && !request.whole ? looked?.early : undefined;
    if (!early) looked?.early.cancel();
    looked = undefined;
    try {
      const base = request.base === undefined ? undefined : await workOf(request.base);
      const { recipe, mayBeEmpty } = request;
      const isHeld = dataset || (base && sameSettings(base.recipe, recipe, 'read'));
      if (mayBeEmpty && !isHeld && recipe.memory === undefined)
        dataset = await (await import('./frames.ts')).readStep(request);
      else if (mayBeEmpty && isHeld) dataset ??= base?.dataset;
      const around = { engineWith, signal: controller.signal, report, dataset, early, mayBeEmpty };
      const work = await computeWork(request, base, around);
      held.set(work.id, work);
      return newsOf(work, base);
    } catch (error) {
      return { failure: describe(error) };
    } finally {
      early?.cancel();
      running.delete(request.id);
      (report as Remote<typeof report>)[releaseProxy]();
    }
  },

  cancel(id: number): void {
    running.get(id)?.abort();
  },

  hold(work: Work): void {
    held.set(work.id, adopt(work, engineWith));
  },

  async release(id: number): Promise<void> {
    const size = Promise.resolve(held.get(id)).then((work) => work?.analysis.tree.labels.byteLength ?? 0);
    held.delete(id);
    promptCollection(await size);
  },

  async display(id: number): Promise<Display> {
    const { prepared, analysis } = await workOf(id);
    return prepareDisplay(prepared.field, analysis.tree);
  },

  ...tableCalls(workOf),

  heirs: async (from: number, old: Simplification, to: number, pruning: Simplification): Promise<Heirs> =>
    findHeirs((await workOf(from)).segmentation.at(old), (await workOf(to)).segmentation.at(pruning)),

  async writeTable(
    id: number,
    pruning: Simplification,
    query: TableQuery,
    names: Marks['names'],
    name: string,
  ): Promise<Blob> {
    const result = (await workOf(id)).segmentation.at(pruning);
    const table = asShown(await namedTable(result, names), query);
    const { encodeCsv, encodeJson } = await import('../../io/writers/table.ts');
    return toBlob((name.endsWith('.json') ? encodeJson : encodeCsv)(table));
  },

  async contour(id: number, pruning: Simplification, arc: number, value: number): Promise<Contour> {
    const { prepared, analysis, segmentation } = await workOf(id);
    return extractContour(prepared.field, analysis.tree, segmentation.at(pruning).simplified(), arc, value);
  },

  writeOutput: async (id: number, pruning: Simplification, kind: OutputKind, name: string): Promise<Blob> =>
    toBlob(await (await workOf(id)).segmentation.at(pruning).write(kind, name)),

  async writeSelection(id: number, pruning: Simplification, regions: SelectedRegions, name: string): Promise<Blob> {
    const { segmentation } = await workOf(id);
    const { selectionContent } = await import('./selection-mask.ts');
    return toBlob(
      await (await writers()).contentBytes(name, await selectionContent(segmentation, pruning, regions, name)),
    );
  },

  writeContour: async (contour: Contour, name: string, space: Grid['space']): Promise<Blob> =>
    toBlob(await (await writers()).writeContour(name, contour, space)),

  previewSlice,
};

export type Session = typeof session;

expose(session);
