// The steps from a tree to its features and outputs, for a field that is held whole or taken tile by tile.
// Each runs when something needs it, and is kept.
import type { Content, OutputKind } from '../export/outputs.ts';
import type { FeatureTable } from '../features/columns.ts';
import { type Features, findFeatures, type Simplification } from '../features/features.ts';
import { basinsTable, coresTable, islandsTable, maskTable } from '../features/regions.ts';
import type { Tally } from '../features/tally.ts';
import type { Skeleton } from '../field/tree.ts';
import type { SampleRuns } from '../io/writers/runs.ts';
import { finishMoments, type Moments } from '../tree/measure/moments.ts';
import { finishSums } from '../tree/measure/sums.ts';
import { type AtomTable, arcsTable } from '../tree/segment/labels.ts';
import { simplify } from '../tree/simplify/simplify.ts';
import type { Simplified } from '../tree/types.ts';
import type { Atoms, Provider } from './provider.ts';
import { once, remembered } from './steps/step.ts';

/** One tree at one simplification. */
export interface Result {
  simplified(): Simplified;
  /** The nodes and arcs alone, for which an unsimplified tree need not be ranked. */
  skeleton(): Skeleton;
  features(): Features;
  /** The atoms that the features' regions are made of, and each one's row. */
  regions(): Promise<{ atoms: Atoms; rows: AtomTable }>;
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
  const { vertices, ranking, arcs } = provider;
  const { threshold, minSize } = simplification;
  const simplified = once(() =>
    simplify(ranking(), threshold, minSize > 0 ? { samples: minSize, sizes: provider.sizes() } : undefined),
  );
  const isUnpruned = minSize === 0 && 'persistence' in threshold && threshold.persistence === 0;
  const features = once(() => findFeatures(ranking(), simplified(), simplification));

  const regions: Result['regions'] = once(async () => {
    if (simplification.regions !== 'basins')
      return {
        atoms: arcs,
        rows: (simplification.regions === 'cores' ? coresTable : islandsTable)(simplified(), features()),
      };
    const atoms = await provider.basins(simplified().branches.leaf);
    return { atoms, rows: basinsTable(atoms, simplified(), features()) };
  });

  async function table(): Promise<FeatureTable> {
    const [{ featureTable }, { atoms, rows }] = await Promise.all([import('../features/columns.ts'), regions()]);
    const anchors = Float64Array.from(features().extremum, vertices.id);
    const { sums, moments }: Tally = await atoms.tally('source', rows, anchors.length, anchors);
    const measures = { ...finishSums(sums), ...finishMoments(vertices.geometry, anchors, moments as Moments) };
    return featureTable({ vertices, ranking: ranking(), simplified: simplified(), features: features(), measures });
  }

  const result: Result = {
    simplified,
    features,
    regions,
    skeleton: () => (isUnpruned ? provider.tree : simplified()),
    labels: () => (isUnpruned && provider.labels) || arcs.runs(arcsTable(simplified())),
    mask: () => regions().then(({ atoms, rows }) => atoms.runs(maskTable(rows, features()))),
    table: once(table),
    content: async (output, fileName) => (await writers()).contentOf(output, fileName, provider, result),
    write: async (output, fileName) => (await writers()).contentBytes(fileName, await result.content(output, fileName)),
  };
  return result;
}
