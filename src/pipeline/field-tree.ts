import { type OutputKind, writeLabels, writeOutput } from '../export/outputs.ts';
import type { Field } from '../field/field.ts';
import type { Skeleton, Tree, TreeKind } from '../field/tree.ts';
import { unshared } from '../io/sources/source.ts';
import { countLabels } from '../tree/measure/measures.ts';
import { simplifiedLabels } from '../tree/segment/labels.ts';
import { rankBranches } from '../tree/simplify/ranking.ts';
import { simplify } from '../tree/simplify/simplify.ts';
import type { Branches, Threshold } from '../tree/types.ts';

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
}

/** A field's tree, simplified or not. Its arrays are shared with other trees of the same build: do not change them. */
export interface FieldTree {
  readonly kind: TreeKind;
  /** The vertex ids of each arc's lower and upper end, sorted by lower and then upper end. */
  readonly arcs: { readonly down: Int32Array; readonly up: Int32Array };
  /** Each vertex's arc; -1 for a missing sample and for a point in no cell. */
  readonly labels: Int32Array;
  /** The branches, from the last to be pruned to the first. `leaf` and `saddle` are vertex ids. */
  readonly branches: Readonly<Pick<Branches, 'leaf' | 'saddle' | 'persistence'>>;
  /** Always starts from the unsimplified tree. The first call ranks the branches, and later ones are quick. */
  simplify(options: SimplifyOptions): FieldTree;
  /** A file's bytes in the format of its name's extension, in parts that `new Blob` and `writeFile` both take. */
  write(output: OutputKind, fileName: string): Promise<Uint8Array<ArrayBuffer>[]>;
}

function once<T>(compute: () => T): () => T {
  let known: T | undefined;
  return () => (known ??= compute());
}

export function thresholdOf({ persistence, percent, keep, minSize }: SimplifyOptions): Threshold {
  for (const [name, value] of Object.entries({ persistence, percent, keep, minSize }))
    if (value !== undefined && !(value >= 0)) throw new RangeError(`${name} must be 0 or more, not ${value}.`);
  if ([persistence, percent, keep].filter((value) => value !== undefined).length > 1)
    throw new RangeError('Give only one of persistence, percent and keep.');
  if (keep !== undefined) return { keep };
  return percent === undefined ? { persistence: persistence ?? 0 } : { percent };
}

/**
 * Wraps a built tree. Nothing is ranked, simplified or labelled until something asks for it.
 * With `sharedParts`, `write` saves a copy by returning views of shared memory, which a file takes and a Blob does not.
 */
export function fieldTree(field: Field, tree: Tree, { sharedParts = false } = {}): FieldTree {
  const ranking = once(() => rankBranches(field, tree));
  const sizes = once(() => countLabels(tree));

  function simplifiedBy(options: SimplifyOptions): FieldTree {
    const threshold = thresholdOf(options);
    const { minSize = 0 } = options;
    const simplified = once(() =>
      simplify(ranking(), threshold, minSize > 0 ? { samples: minSize, sizes: sizes() } : undefined),
    );
    const isWhole = minSize === 0 && 'persistence' in threshold && threshold.persistence === 0;
    const skeleton = (): Skeleton => (isWhole ? tree : simplified());
    const arcs = once(() => endVertices(skeleton()));
    const labels = once(() => (isWhole ? tree.labels : simplifiedLabels(tree, simplified())));
    return {
      kind: tree.kind,
      get arcs() {
        return arcs();
      },
      get labels() {
        return labels();
      },
      get branches() {
        const { leaf, saddle, persistence } = simplified().branches;
        return { leaf, saddle, persistence };
      },
      simplify: simplifiedBy,
      async write(output, fileName) {
        const parts = await (output === 'labels'
          ? writeLabels(fileName, field, labels(), skeleton())
          : writeOutput(output, fileName, field, tree, simplified()));
        return sharedParts ? (parts as Uint8Array<ArrayBuffer>[]) : parts.map(unshared);
      },
    };
  }
  return simplifiedBy({});
}

function endVertices({ nodeVertex, arcDown, arcUp }: Skeleton): FieldTree['arcs'] {
  const vertexOf = (node: number): number => nodeVertex[node];
  return { down: arcDown.map(vertexOf), up: arcUp.map(vertexOf) };
}
