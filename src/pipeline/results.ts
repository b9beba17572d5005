// The steps from a tree to its outputs: simplify, measure and write. Each runs when something needs it, and is kept.
import type { Content, OutputKind } from '../export/outputs.ts';
import type { Skeleton } from '../field/tree.ts';
import { type ArcSums, countLabels, sumArcs } from '../tree/measure/measures.ts';
import { simplifiedLabels } from '../tree/segment/labels.ts';
import { type Ranking, rankBranches } from '../tree/simplify/ranking.ts';
import { simplify } from '../tree/simplify/simplify.ts';
import type { Simplified } from '../tree/types.ts';
import type { Products } from './pipeline.ts';
import type { Simplification } from './steps/simplify.ts';
import { once, remembered } from './steps/step.ts';

/** One tree at one simplification. */
export interface Result {
  simplified(): Simplified;
  /** The nodes and arcs alone, for which an unsimplified tree need not be ranked. */
  skeleton(): Skeleton;
  labels(): Int32Array;
  /** What an output holds, for a face that writes it bit by bit. The name chooses the format. */
  content(output: OutputKind, fileName: string): Promise<Content>;
  /** The whole of it, in parts that a Blob takes. */
  write(output: OutputKind, fileName: string): Promise<Uint8Array<ArrayBuffer>[]>;
}

/** All that follows from one tree. */
export interface Results {
  ranking(): Ranking;
  /** The samples on each unsimplified arc. */
  sizes(): Float64Array;
  sums(): ArcSums;
  /** The same object, for as long as the same is asked. */
  at(simplification: Simplification): Result;
}

const writers = () => import('../export/outputs.ts');

/** `ranked` is the tree's ranking, where another thread has found it. */
export function resultsOf(
  { prepared: { field }, tree }: Pick<Products, 'prepared' | 'tree'>,
  ranked?: Ranking,
): Results {
  const ranking = once(() => ranked ?? rankBranches(field, tree));
  const sizes = once(() => countLabels(tree));
  const sums = once(() => sumArcs(field, tree));

  function resultAt({ threshold, minSize }: Simplification): Result {
    const simplified = once(() =>
      simplify(ranking(), threshold, minSize > 0 ? { samples: minSize, sizes: sizes() } : undefined),
    );
    const isWhole = minSize === 0 && 'persistence' in threshold && threshold.persistence === 0;
    const skeleton = (): Skeleton => (isWhole ? tree : simplified());
    const labels = (): Int32Array => (isWhole ? tree.labels : simplifiedLabels(tree, simplified()));
    async function content(output: OutputKind, fileName: string): Promise<Content> {
      const { numbersContent, outputContent } = await writers();
      if (output === 'labels') return numbersContent(fileName, field, labels(), skeleton());
      return outputContent(output, fileName, field, tree, simplified());
    }
    const write: Result['write'] = async (output, fileName) =>
      (await writers()).contentBytes(fileName, await content(output, fileName));
    return { simplified, skeleton, labels, content, write };
  }
  return { ranking, sizes, sums, at: remembered(resultAt) };
}
