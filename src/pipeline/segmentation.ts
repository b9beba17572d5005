// The steps from a tree to its features and outputs, for a field that is held whole or taken tile by tile.
// Each runs when something needs it, and is kept.
import type { Content, OutputKind } from '../export/outputs.ts';
import type { FeatureTable } from '../features/columns.ts';
import { type Features, findFeatures, type Simplification } from '../features/features.ts';
import { basinsTable, coresTable, islandsTable, maskTable } from '../features/regions.ts';
import { chosenRows, keepRows, tableOfRows } from '../features/where.ts';
import type { Skeleton } from '../field/tree.ts';
import type { SampleRuns } from '../io/writers/runs.ts';
import { arcsTable, translated } from '../tree/segment/labels.ts';
import { simplify } from '../tree/simplify/simplify.ts';
import type { Simplified } from '../tree/types.ts';
import type { Provider } from './provider.ts';
import type { Segments } from './steps/measure.ts';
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

export const segmentationOf = (provider: Provider): Segmentation => ({
  ...provider,
  at: remembered((simplification: Simplification) => resultAt(provider, simplification)),
});

const writers = () => import('./steps/write.ts');

function resultAt(provider: Provider, simplification: Simplification): Result {
  const { ranking, arcs } = provider;
  const { threshold, minSize, where = [] } = simplification;
  const simplified = once(() =>
    simplify(ranking(), threshold, minSize > 0 ? { samples: minSize, sizes: provider.sizes() } : undefined),
  );
  const isUnpruned = minSize === 0 && 'persistence' in threshold && threshold.persistence === 0;
  const features = once(() => findFeatures(ranking(), simplified(), simplification));

  const candidates = once(async (): Promise<Segments> => {
    const found = { simplified: simplified(), features: features() };
    if (simplification.regions !== 'basins') {
      const tableOf = simplification.regions === 'cores' ? coresTable : islandsTable;
      return { ...found, atoms: arcs, rows: tableOf(simplified(), features()) };
    }
    const atoms = await provider.basins(simplified().branches.leaf);
    return { ...found, atoms, rows: basinsTable(atoms, simplified(), features()) };
  });
  const measured = once(async () => {
    const [{ measureFeatures }, segments] = await Promise.all([import('./steps/measure.ts'), candidates()]);
    return measureFeatures(provider, segments, simplification);
  });
  const chosen = once(async () => {
    const [all, table] = [await candidates(), await measured()];
    const kept = chosenRows(provider.vertices.geometry.name, table, where);
    const { features: left, newRows } = keepRows(all.features, kept);
    return {
      segments: { ...all, features: left, rows: translated(all.rows, newRows) },
      table: tableOfRows(table, kept, left),
    };
  });
  const segments = async (): Promise<Segments> => (where.length > 0 ? (await chosen()).segments : candidates());

  const result: Result = {
    simplified,
    features,
    segments,
    skeleton: () => (isUnpruned ? provider.tree : simplified()),
    labels: () => (isUnpruned && provider.labels) || arcs.runs(arcsTable(simplified())),
    mask: () => segments().then(({ atoms, rows, features: left }) => atoms.runs(maskTable(rows, left))),
    table: async () => (where.length > 0 ? (await chosen()).table : measured()),
    content: async (output, fileName) => (await writers()).contentOf(output, fileName, provider, result),
    write: async (output, fileName) => (await writers()).contentBytes(fileName, await result.content(output, fileName)),
  };
  return result;
}
