// The simplified field: the field with all that was pruned made flat.
import { type Field, type FieldValues, limitAmong, valueAt } from '../../field/field.ts';
import {
  allocateSamples,
  bytesOf,
  nearestSample,
  type Samples,
  type SampleType,
  sampleType,
} from '../../field/samples.ts';
import { backgroundValue, finiteRange } from '../../field/summary.ts';
import type { Skeleton, Tree, TreeKind } from '../../field/tree.ts';
import { NONE } from './history.ts';

/** For each arc that was pruned, the vertex at which its pruned subtree hangs on what is left; -1 for the others. */
export function hangingSaddles(
  { nodeVertex, arcDown, arcUp }: Skeleton,
  left: Pick<Skeleton, 'nodeVertex'>,
): Int32Array {
  // What is left is the paths between the surviving nodes, so the rest can be peeled off from its leaves.
  const degree = new Int32Array(nodeVertex.length);
  const arcsAt = new Int32Array(nodeVertex.length);
  for (let arc = 0; arc < arcDown.length; arc++) {
    degree[arcDown[arc]]++;
    degree[arcUp[arc]]++;
    arcsAt[arcDown[arc]] ^= arc;
    arcsAt[arcUp[arc]] ^= arc;
  }
  for (let node = 0, next = 0; node < nodeVertex.length; node++) {
    if (nodeVertex[node] !== left.nodeVertex[next]) continue;
    degree[node] += 2;
    next++;
  }
  const across = (node: number): number => arcDown[arcsAt[node]] ^ arcUp[arcsAt[node]] ^ node;
  const peeled = new Int32Array(nodeVertex.length);
  let count = 0;
  for (let first = 0; first < nodeVertex.length; first++)
    for (let node = first; degree[node] === 1; node = across(node)) {
      peeled[count++] = node;
      degree[node] = 0;
      degree[across(node)]--;
      arcsAt[across(node)] ^= arcsAt[node];
    }
  const saddles = new Int32Array(arcDown.length).fill(NONE);
  while (count > 0) {
    const node = peeled[--count];
    const inner = across(node);
    saddles[arcsAt[node]] = degree[inner] > 0 ? nodeVertex[inner] : saddles[arcsAt[inner]];
  }
  return saddles;
}

/** What a missing saddle counts as, in the samples' type. `range` is that of the field's finite values. */
export function backgroundSample(
  type: SampleType,
  limits: Pick<Field, 'floor' | 'ceiling'>,
  kind: TreeKind,
  range: readonly [number, number],
): number | bigint {
  return nearestSample(type, backgroundValue(limits, kind, range), kind === 'join' ? Math.ceil : Math.floor);
}

/** Gives the samples that the floor or the ceiling cuts off its value, in `into`. Those named as missing stay. */
export function fillCutOff({ values, missingValues, floor, ceiling }: FieldValues, into: Samples): void {
  if (floor === undefined && ceiling === undefined) return;
  const type = sampleType(values);
  const [low, high] = [limitAmong(values, floor), limitAmong(values, ceiling)];
  const [lowSample, highSample] = [
    nearestSample(type, floor || 0, Math.floor),
    nearestSample(type, ceiling || 0, Math.ceil),
  ];
  const named = missingValues?.length ? { values, missingValues } : undefined;
  for (let vertex = 0; vertex < values.length; vertex++) {
    const value = values[vertex];
    if (!(value <= low || value >= high) || (named && Number.isNaN(valueAt(named, vertex)))) continue;
    into[vertex] = value <= low ? lowSample : highSample;
  }
}

/** `tree` must be the whole tree, since one that the engine has simplified no longer tells what was pruned. */
export function flatten(field: Field, tree: Tree, simplified: Pick<Skeleton, 'nodeVertex'>): Samples {
  if (tree.presimplified?.below) throw new RangeError('The simplified field needs a tree that was built whole.');
  const { values } = field;
  const { labels } = tree;
  const type = sampleType(values);
  const saddles = hangingSaddles(tree, simplified);
  const levels = allocateSamples(type, saddles.length);
  const background = backgroundSample(type, field, tree.kind, finiteRange(field));
  for (let arc = 0; arc < saddles.length; arc++)
    if (saddles[arc] !== NONE)
      levels[arc] = Number.isNaN(valueAt(field, saddles[arc])) ? background : values[saddles[arc]];

  const flat = allocateSamples(type, values.length);
  bytesOf(flat).set(bytesOf(values));
  for (let vertex = 0; vertex < labels.length; vertex++) {
    const arc = labels[vertex];
    if (arc >= 0 && saddles[arc] !== NONE) flat[vertex] = levels[arc];
  }
  fillCutOff(field, flat);
  return flat;
}
