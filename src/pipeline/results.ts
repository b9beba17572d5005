// The steps from a tree to its outputs: simplify, measure and write. Each runs when something needs it, and is kept.
import type { Basins } from '../engine/types.ts';
import type { Content, OutputKind } from '../export/outputs.ts';
import type { Skeleton } from '../field/tree.ts';
import type { Table } from '../io/writers/table.ts';
import { countLabels } from '../tree/measure/measures.ts';
import { basinMask, findBasinMask } from '../tree/segment/basins.ts';
import { leafMask, simplifiedLabels } from '../tree/segment/labels.ts';
import { type Ranking, rankBranches } from '../tree/simplify/ranking.ts';
import { simplify } from '../tree/simplify/simplify.ts';
import type { Simplified } from '../tree/types.ts';
import { type Products, rebuiltWhole } from './pipeline.ts';
import type { Simplification } from './steps/simplify.ts';
import { type Context, once, remembered, whileInUse } from './steps/step.ts';

/** One tree at one simplification. */
export interface Result {
  simplified(): Simplified;
  /** The nodes and arcs alone, for which an unsimplified tree need not be ranked. */
  skeleton(): Skeleton;
  labels(): Int32Array;
  /** Each feature's region under its number, and 0 elsewhere. */
  mask(): Promise<Int32Array>;
  /** A row for each number of the mask. */
  features(): Promise<Table>;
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
  /** The same object, for as long as the same is asked. */
  at(simplification: Simplification): Result;
}

/** What a face has for the results. */
export interface Means {
  /** Lends an engine for as long as `use` runs. */
  withEngine<T>(use: (context: Context) => Promise<T>): Promise<T>;
  /** Where they have been found already: the tree's ranking, and the basins of all its leaves. */
  ranking?: Ranking;
  basins?: Basins;
}

const writers = () => import('./steps/write.ts');

export function resultsOf(products: Products, means: Means): Results {
  const { prepared, tree } = products;
  const { field } = prepared;
  const ranking = once(() => means.ranking ?? rankBranches(field, tree));
  const sizes = once(() => countLabels(tree));

  function resultAt(simplification: Simplification): Result {
    const { threshold, minSize, regions } = simplification;
    const simplified = once(() =>
      simplify(ranking(), threshold, minSize > 0 ? { samples: minSize, sizes: sizes() } : undefined),
    );
    const isWhole = minSize === 0 && 'persistence' in threshold && threshold.persistence === 0;
    const skeleton = (): Skeleton => (isWhole ? tree : simplified());
    const labels = (): Int32Array => (isWhole ? tree.labels : simplifiedLabels(tree, simplified()));
    const { basins } = means;
    const painted = whileInUse(() =>
      basins && regions === 'basins' ? basinMask(basins, simplified()) : leafMask(tree, simplified()),
    );
    const found = once(() =>
      means.withEngine(({ engine, ...watch }) => findBasinMask(engine, field, tree, simplified(), watch)),
    );
    const mask = async (): Promise<Int32Array> => (regions === 'basins' && !basins ? found() : painted());
    const features = once(async () => {
      const [{ featureRows }, numbers] = await Promise.all([import('./steps/measure.ts'), mask()]);
      return featureRows(products, numbers, simplified(), regions === 'cores' ? ranking() : undefined);
    });

    async function content(output: OutputKind, fileName: string): Promise<Content> {
      // Flattening needs each pruned arc, and the engine has left some out.
      if (output === 'simplified' && tree.presimplified?.below) {
        const whole = await means.withEngine((context) => rebuiltWhole(products, context));
        return resultsOf(whole, { withEngine: means.withEngine }).at(simplification).content(output, fileName);
      }
      return (await writers()).contentOf(output, fileName, products, result, regions);
    }
    const write: Result['write'] = async (output, fileName) =>
      (await writers()).contentBytes(fileName, await content(output, fileName));
    const result = { simplified, skeleton, labels, mask, features, content, write };
    return result;
  }
  return { ranking, sizes, at: remembered(resultAt) };
}
