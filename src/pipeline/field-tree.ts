// The library's view of a tree's results.
import { OUTPUT_FORMATS, type OutputKind } from '../export/outputs.ts';
import type { RegionKind, Simplification } from '../features/features.ts';
import type { Field } from '../field/field.ts';
import type { Skeleton, TreeKind } from '../field/tree.ts';
import type { Branches } from '../tree/types.ts';
import { checkedSettings, checkRecipe } from './recipe.ts';
import { segmentationOf } from './segmentation.ts';
import type { Settings } from './settings.ts';
import { simplificationOf } from './steps/simplify.ts';
import { once } from './steps/step.ts';
import type { Products } from './whole/build.ts';
import { type EngineLender, wholeProvider } from './whole/provider.ts';

/** At most one of the first three. */
export interface SimplifyOptions {
  /** Prune the leaf arcs that are strictly lower than this. */
  persistence?: number;
  /** The same, as a percentage of the value range. */
  percent?: number;
  /** The most branches to keep. */
  keep?: number;
  /** Then prune the leaf arcs that have fewer samples than this. */
  minSize?: number;
  /** What the mask and the features hold for each feature: its leaf arc (the default), its basin or its island. */
  regions?: RegionKind;
  /** Adds the columns of shape. */
  shape?: boolean;
  /** Conditions such as "size>=50", all of which a feature must meet. */
  where?: readonly string[];
}

/** A field's tree, simplified or not. Its arrays are shared with other trees of the same build: do not change them. */
export interface FieldTree {
  readonly kind: TreeKind;
  /** Those that were applied, also where they were worked out. */
  readonly floor?: number;
  readonly ceiling?: number;
  /** The vertex ids of each arc's lower and upper end, sorted by lower and then upper end. */
  readonly arcs: { readonly down: Int32Array; readonly up: Int32Array };
  /** Each vertex's arc; -1 for a missing sample, a pruned island and a point in no cell. */
  readonly labels: Int32Array;
  /** The branches, from the last to be pruned to the first. `leaf` and `saddle` are vertex ids. */
  readonly branches: Readonly<Pick<Branches, 'leaf' | 'saddle' | 'persistence'>>;
  /** Always starts from the unsimplified tree. The first call ranks the branches, and later ones are quick. */
  simplify(options: SimplifyOptions): FieldTree;
  /** A file's bytes in the format of its name's extension, in parts that `new Blob` and `writeFile` both take. */
  write(output: OutputKind, fileName: string): Promise<Uint8Array<ArrayBuffer>[]>;
}

function simplificationFor(options: SimplifyOptions, built: Settings): Simplification {
  const checked = checkedSettings(
    options && { ...options, persistence: undefined, keep: undefined, minSize: undefined },
    ['percent'],
  );
  const { persistence, percent, keep, minSize } = options;
  for (const [name, value] of Object.entries({ persistence, percent, keep, minSize }))
    if (value !== undefined && !(value >= 0)) throw new RangeError(`${name} must be 0 or more, not ${value}.`);
  if ([persistence, percent, keep].filter((value) => value !== undefined).length > 1)
    throw new RangeError('Give only one of persistence, percent and keep.');
  const height = percent === undefined ? { persistence: persistence ?? 0 } : { percent };
  const { regions = built.regions, shape = built.shape, where = built.where } = options;
  return {
    ...simplificationOf({ ...built, regions: checked.regions ?? regions, shape, where: checked.where ?? where }),
    threshold: keep === undefined ? height : { keep },
    minSize: minSize ?? 0,
  };
}

function checkWrite(output: OutputKind, fileName: string): void {
  if (!Object.hasOwn(OUTPUT_FORMATS, output))
    throw new RangeError(`output: "${output}" is not one of ${Object.keys(OUTPUT_FORMATS).join(', ')}.`);
  if (typeof fileName !== 'string')
    throw new TypeError(`fileName: give a name such as "${output}${OUTPUT_FORMATS[output][0]}".`);
}

/** Nothing is ranked, simplified or labelled until something asks for it. */
export function fieldTree(
  products: Products,
  withEngine: EngineLender,
  channels: Readonly<Record<string, Field>> = {},
): FieldTree {
  const { settings, reading, tree } = products;
  const channel = (name: string): Field | undefined => (Object.hasOwn(channels, name) ? channels[name] : undefined);
  const segmentation = segmentationOf(wholeProvider(products, withEngine, { channel }));

  function simplifiedBy(simplification: Simplification): FieldTree {
    checkRecipe(reading.field.name, { ...settings, regions: simplification.regions });
    const result = segmentation.at(simplification);
    const arcs = once(() => endVertices(result.skeleton()));
    const labels = once(() => (result.labels().whole?.() ?? tree.labels) as Int32Array);
    return {
      kind: tree.kind,
      ...products.prepared.limits,
      get arcs() {
        return arcs();
      },
      get labels() {
        return labels();
      },
      get branches() {
        const { leaf, saddle, persistence } = result.simplified().branches;
        return { leaf, saddle, persistence };
      },
      simplify: (options) => simplifiedBy(simplificationFor(options, settings)),
      async write(output, fileName) {
        checkWrite(output, fileName);
        return result.write(output, fileName);
      },
    };
  }
  return simplifiedBy(simplificationOf(settings));
}

function endVertices({ nodeVertex, arcDown, arcUp }: Skeleton): FieldTree['arcs'] {
  const vertexOf = (node: number): number => nodeVertex[node];
  return { down: arcDown.map(vertexOf), up: arcUp.map(vertexOf) };
}
