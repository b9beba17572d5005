// The steps from a tree to its features and outputs, for a field that is held whole or taken tile by tile.
// Each runs when something needs it, and is kept.
import type { Content, OutputKind } from '../export/outputs.ts';
import { needsShape } from '../features/columns/needs.ts';
import type { FeatureTable } from '../features/columns.ts';
import type { Edit } from '../features/edits.ts';
import { type Features, findFeatures, type Simplification } from '../features/features.ts';
import { basinsTable, coresTable, islandsTable, maskTable } from '../features/regions.ts';
import { chosenRows, keepRows, tableOfRows } from '../features/where.ts';
import type { Skeleton } from '../field/tree.ts';
import type { SampleRuns } from '../io/writers/runs.ts';
import { arcsTable } from '../tree/segment/labels.ts';
import { simplify } from '../tree/simplify/simplify.ts';
import type { Simplified } from '../tree/types.ts';
import type { Provider } from './provider.ts';
import { withFeatures, withoutSplitting, withSplitting } from './steps/edit.ts';
import type { Segments } from './steps/measure.ts';
import type { LastTally } from './steps/retally.ts';
import { once, remembered } from './steps/step.ts';

/** One tree at one simplification. */
export interface Result {
  simplified(): Simplified;
  /** The nodes and arcs alone, for which an unsimplified tree need not be ranked. */
  skeleton(): Skeleton;
  /** Those of the tree, before any is edited or chosen. */
  features(): Features;
  /** Those that the mask and the table hold, with their samples. */
  segments(): Promise<Segments>;
  /** The same and their table as the edits leave them, before `where` chooses. */
  unchosen: Pick<Result, 'segments' | 'table'>;
  /** Each sample's arc. */
  labels(): SampleRuns;
  /** Each feature's region under its number, and 0 elsewhere. */
  mask(): Promise<SampleRuns>;
  /** A row for each number of the mask. */
  table(): Promise<FeatureTable>;
  /** What an output holds, for a face that writes it bit by bit. The name chooses the format. */
  content(output: OutputKind, fileName: string): Promise<Content>;
  /** The whole of it, in parts that a Blob takes. */
  write(output: OutputKind, fileName: string): Promise<Uint8Array<ArrayBuffer>[]>;
}

/** All that follows from one tree. */
export interface Segmentation extends Provider {
  /** The same object, for as long as the same is asked. */
  at(simplification: Simplification): Result;
}

const writers = () => import('./steps/write.ts');

/** Each stage keeps the next for the last settings that it was asked, so a change runs only the stages that it affects. */
export function segmentationOf(provider: Provider): Segmentation {
  const simplifying = remembered((asked: Simplification) => simplifyingStage(provider, asked));
  const at = remembered((simplification: Simplification): Result => {
    const { threshold, minSize, regions, edits = [], measure, where = [] } = simplification;
    const { simplified, features, splitting } = simplifying({ threshold, minSize, regions });
    const splits = edits.findLastIndex((edit) => 'split' in edit) + 1;
    const edited = splitting(edits.slice(0, splits))(edits.slice(splits));
    const measured = edited.measuring({
      threshold,
      minSize,
      regions,
      edits,
      shape: needsShape(simplification),
      measure,
    });
    const chosen = once(async () => {
      const [all, table] = [await edited.segments(), await measured()];
      const kept = chosenRows(provider.vertices.geometry.name, table, where);
      const segments = withFeatures(all, keepRows(all.features, kept));
      return { segments, table: tableOfRows(table, kept, segments.features) };
    });
    const isUnpruned = minSize === 0 && 'persistence' in threshold && threshold.persistence === 0;
    const result: Result = {
      simplified,
      features,
      unchosen: { segments: edited.segments, table: measured },
      segments: async () => (where.length > 0 ? (await chosen()).segments : edited.segments()),
      table: async () => (where.length > 0 ? (await chosen()).table : measured()),
      skeleton: () => (isUnpruned ? provider.tree : simplified()),
      labels: () => (isUnpruned && provider.labels) || provider.arcs.runs(arcsTable(simplified())),
      mask: () => result.segments().then((left) => left.atoms.runs(maskTable(left.rows, left.features))),
      content: async (output, fileName) => (await writers()).contentOf(output, fileName, provider, result),
      write: async (output, fileName) =>
        (await writers()).contentBytes(fileName, await result.content(output, fileName)),
    };
    return result;
  });
  return { ...provider, at };
}

function simplifyingStage(provider: Provider, asked: Simplification) {
  const { ranking, vertices } = provider;
  const { threshold, minSize, regions } = asked;
  const simplified = once(() =>
    simplify(ranking(), threshold, minSize > 0 ? { samples: minSize, sizes: provider.sizes() } : undefined),
  );
  const features = once(() => findFeatures(ranking(), simplified(), asked));
  const unedited = once(async (): Promise<Segments> => {
    const found = { simplified: simplified(), features: features() };
    if (regions !== 'basins') {
      const tableOf = regions === 'cores' ? coresTable : islandsTable;
      return { ...found, atoms: provider.arcs, rows: tableOf(simplified(), features()) };
    }
    const atoms = await provider.basins(simplified().branches.leaf);
    return { ...found, atoms, rows: basinsTable(atoms, simplified(), features()) };
  });
  const lastTally: LastTally = {};
  // The edits up to the last split need the samples. Those after it are only tables.
  const splitting = remembered((first: readonly Edit[]) => {
    const split = once(async () => withSplitting(await unedited(), first, vertices));
    return remembered((rest: readonly Edit[]) =>
      measuringStage(
        provider,
        once(async () => withoutSplitting(await split(), rest, vertices)),
        lastTally,
      ),
    );
  });
  return { simplified, features, splitting };
}

const measuringStage = (provider: Provider, segments: () => Promise<Segments>, lastTally: LastTally) => ({
  segments,
  measuring: remembered((asked: Simplification) =>
    once(async () => {
      const [{ measureFeatures }, found] = await Promise.all([import('./steps/measure.ts'), segments()]);
      return measureFeatures(provider, found, asked, lastTally);
    }),
  ),
});
