/** The session worker: it reads, computes and writes, so that the page's thread never has to. */
import { expose, transfer } from 'comlink';
import { createEngine } from '../../engine/engine.ts';
import type { Engine } from '../../engine/types.ts';
import type { OutputKind } from '../../export/outputs.ts';
import { InputError } from '../../field/errors.ts';
import type { Field, Grid } from '../../field/field.ts';
import type { Tree } from '../../field/tree.ts';
import { settingsFor } from '../../pipeline/settings.ts';
import { prepareDisplay } from '../../render/prepare/display.ts';
import { extractContour } from '../../tree/contour/contour.ts';
import { type ArcSums, sumArcs } from '../../tree/measure/measures.ts';
import { type Ranking, rankBranches } from '../../tree/simplify/ranking.ts';
import type { Contour, Simplified } from '../../tree/types.ts';
import { promptCollection } from '../../workers/garbage.ts';
import { buffersIn, shared } from '../../workers/transfer.ts';
import { branchPairs, type Excerpt, excerpt, type FeatureRows, featureTable, type TableQuery } from './features.ts';
import { type Fingerprint, fingerprint, sameField } from './fingerprint.ts';
import { previewSlice } from './preview.ts';
import { readDataset } from './read.ts';
import { prune, type Simplification } from './shown-tree.ts';
import type { Failure, Outcome, Request, Step } from './types.ts';

interface Held {
  field: Field;
  tree: Tree;
  ranking: Ranking;
  sums: ArcSums;
  last?: { pruning: string; simplified: Simplified };
}

const held = new Map<number, Held>();
const tables = new WeakMap<Simplified, { key: string; table: FeatureRows }>();
const running = new Map<number, AbortController>();
let report: (job: number, step: Step) => void;
let pool: { engine: Engine; threads?: number } | undefined;

/** The engine's part of the progress bar. */
const BUILD_SHARE = 0.7;
/** The slider keeps up with this many branches, so a large field's tree is first loaded with no more. */
const FIRST_BRANCHES = 50_000;
const FEWEST_SAMPLES_TO_CUT = 2 ** 22;

function engineWith(threads?: number): Engine {
  if (pool && pool.threads === threads) return pool.engine;
  pool?.engine.close();
  pool = { engine: createEngine({ threads }), threads };
  return pool.engine;
}

async function compute({ id, recipe, base, expected }: Request, signal: AbortSignal): Promise<Outcome> {
  const begin = async (phase: string, fraction?: number): Promise<void> => {
    report(id, { phase, fraction });
    // Lets a waiting cancel message in.
    await new Promise((resolve) => setTimeout(resolve));
    signal.throwIfAborted();
  };
  const engine = engineWith(recipe.threads);
  // The workers start while the file is read. If they cannot, the build says so.
  engine.start().catch(() => {});
  const earlier = base === undefined ? undefined : held.get(base);
  const dataset = earlier ? undefined : await readDataset(recipe.input, settingsFor(recipe, 'read'), signal);
  const { field } = (earlier ?? dataset) as { field: Field };
  if (expected) checkProject(field, expected);

  await begin('Building the tree', 0);
  const { tree, run } = await engine.build(field, {
    kind: recipe.kind,
    method: recipe.method,
    from: recipe.whole || field.values.length < FEWEST_SAMPLES_TO_CUT ? undefined : { keep: FIRST_BRANCHES },
    signal,
    onProgress: ({ phase, fraction }) =>
      report(id, { phase: `Building the tree: ${phase}`, fraction: BUILD_SHARE * fraction }),
  });
  if (earlier?.tree.kind === tree.kind && !(recipe.whole && earlier.tree.presimplified?.below)) {
    held.set(id, earlier);
    return { run };
  }
  await begin('Ranking the branches', BUILD_SHARE);
  const ranking = shared(rankBranches(field, tree));
  await begin('Measuring the regions', 0.8);
  const sums = sumArcs(field, tree);
  await begin('Preparing the view', 0.9);
  const display = prepareDisplay(field, tree);
  held.set(id, { field, tree, ranking, sums });
  const { size, loose } = sums;
  const forPage = shared({ sums: { size, loose }, pairs: branchPairs(ranking) });
  return { run, dataset, analysis: { tree, ranking, display, ...forPage } };
}

function checkProject(field: Field, expected: Fingerprint): void {
  if (sameField(fingerprint(field), expected)) return;
  throw new InputError(
    field.name,
    `the project was saved for different data (${expected.name}, ${expected.shape}, checksum ${expected.checksum})`,
    'Open the project together with the data that it was saved for',
  );
}

function describe(error: unknown): Failure {
  if (error instanceof InputError) return { message: error.message, remedy: error.remedy };
  return { message: error instanceof Error ? error.message : String(error), unexpected: true };
}

function pruned(id: number, pruning: Simplification): Held & { simplified: Simplified } {
  const work = held.get(id);
  if (!work) throw new Error('Another file has been opened since.');
  const key = JSON.stringify(pruning);
  if (work.last?.pruning !== key) work.last = { pruning: key, simplified: prune(work, pruning) };
  return { ...work, simplified: work.last.simplified };
}

const writers = () => import('../../export/outputs.ts');

const toBlob = (parts: Uint8Array[]): Blob => new Blob(parts as BlobPart[]);

const session = {
  listen(listener: typeof report): void {
    report = listener;
  },

  warmUp: (): Promise<void> => engineWith(pool?.threads).warmUp(),

  async run(job: Request): Promise<Outcome> {
    const controller = new AbortController();
    running.set(job.id, controller);
    try {
      return await compute(job, controller.signal);
    } catch (error) {
      return { failure: describe(error) };
    } finally {
      running.delete(job.id);
    }
  },

  cancel(id: number): void {
    running.get(id)?.abort();
  },

  /** Takes over work that an earlier worker computed. */
  hold(id: number, field: Field, tree: Tree, ranking: Ranking): void {
    held.set(id, { field, tree, ranking, sums: sumArcs(field, tree) });
  },

  release(id: number): void {
    const bytes = held.get(id)?.tree.labels.byteLength ?? 0;
    held.delete(id);
    promptCollection(bytes);
  },

  /** Some rows of the feature table, which stays here since it can be tens of megabytes. */
  table(id: number, pruning: Simplification, query: TableQuery, start: number, end: number): Excerpt {
    const { field, tree, sums, simplified } = pruned(id, pruning);
    const key = JSON.stringify(query);
    const known = tables.get(simplified);
    const table = known?.key === key ? known.table : featureTable(field, tree, sums, simplified, query);
    tables.set(simplified, { key, table });
    const rows = excerpt(table, start, end);
    return transfer(rows, buffersIn(rows));
  },

  contour(id: number, pruning: Simplification, arc: number, value: number): Contour {
    const { field, tree, simplified } = pruned(id, pruning);
    return extractContour(field, tree, simplified, arc, value);
  },

  async writeOutput(id: number, pruning: Simplification, kind: OutputKind, name: string): Promise<Blob> {
    const { field, tree, simplified } = pruned(id, pruning);
    return toBlob(await (await writers()).writeOutput(kind, name, field, tree, simplified));
  },

  async writeSelection(id: number, pruning: Simplification, arcs: number[], name: string): Promise<Blob> {
    const { field, tree, simplified } = pruned(id, pruning);
    return toBlob(await (await writers()).writeSelectionMask(name, field, tree, simplified, arcs));
  },

  writeContour: async (contour: Contour, name: string, space: Grid['space']): Promise<Blob> =>
    toBlob(await (await writers()).writeContour(name, contour, space)),

  fingerprint: (id: number): Fingerprint => fingerprint((held.get(id) as Held).field),

  previewSlice,
};

export type Session = typeof session;

expose(session);
