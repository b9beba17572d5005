import { IDENTITY, type Vec3 } from '../../../field/field.ts';
import { cross, dot } from '../../../field/vectors.ts';
import { fromSteps, type Geometry, perAxis, scaled, stepOr1 } from '../../arrays/geometry.ts';
import { baseName } from '../../detect/names.ts';
import type { ValueName } from './elements.ts';
import type { Image } from './images.ts';

/** Images of one series that can be stacked: they have one size and are parallel. */
export interface Series {
  id: string;
  label: string;
  weight: number;
  images: Image[];
}

/** The cosine of about half a degree. */
const PARALLEL = 0.99996;
/** In millimetres. Positions are written with few digits. */
const SAME_PLACE = 1e-4;
/** How far a step may stray from the mean before the user is told. */
const UNEVEN = 0.1;

const sizeOf = ({ file: { set } }: Image): string => `${set.words('columns')}x${set.words('rows')}`;

const areParallel = ({ orientation: a }: Image, { orientation: b }: Image): boolean =>
  a && b ? dot(a[0], b[0]) > PARALLEL && dot(a[1], b[1]) > PARALLEL : a === b;

/** A file that was given twice counts once. */
function withoutCopies(images: Image[]): Image[] {
  const identity = (image: Image, place: number): string => {
    const { set } = image.file;
    return [set.text('instanceUid') || place, set.text('instanceNumber'), image.index, image.position ?? place].join();
  };
  return [...new Map(images.map((image, place) => [identity(image, place), image])).values()];
}

export function groupIntoSeries(images: Image[]): Series[] {
  const byKey = new Map<string, Image[][]>();
  for (const image of images) {
    const { set } = image.file;
    const key = [set.text('seriesUid'), set.text('seriesNumber'), sizeOf(image)].join();
    const stacks = byKey.get(key) ?? [];
    const stack = stacks.find(([first]) => areParallel(first, image));
    if (stack) stack.push(image);
    else byKey.set(key, [...stacks, [image]]);
  }
  const stacks = [...byKey.values()].flat().map(withoutCopies);
  const numbers = stacks.map(([{ file }]) => file.set.numbers('seriesNumber')[0]);
  const numbered = new Set([undefined, ...numbers]).size > stacks.length;
  return stacks.map((stack, index) => {
    const { set, source } = stack[0].file;
    const title = `${set.text('modality')} ${set.text('seriesDescription').slice(0, 64) || baseName(source.name)}`;
    const label = `${title.trim()} (${sizeOf(stack[0])}x${stack.length})`;
    return { id: `${numbered ? numbers[index] : index + 1}`, label, weight: stack.length, images: stack };
  });
}

const ORDER_IN_TIME: ValueName[] = ['temporalPosition', 'echoNumber', 'instanceNumber'];

function inTimeOrder(images: Image[]): Image[] {
  const keyed = images.map((image) => ({
    image,
    keys: ORDER_IN_TIME.map((name) => image.file.set.numbers(name)[0] ?? 0),
  }));
  keyed.sort((a, b) => a.keys.map((key, i) => key - b.keys[i]).find((difference) => difference !== 0) ?? 0);
  return keyed.map(({ image }) => image);
}

const planeOf = ({ orientation }: Image): [Vec3, Vec3] => orientation ?? [IDENTITY[0], IDENTITY[1]];

/** The volumes in a series, each in order along the normal. Images at one place belong to successive volumes. */
export function splitIntoVolumes(series: Series): { volumes: Image[][]; notes: string[] } {
  const images = inTimeOrder(series.images);
  const normal = cross(...planeOf(images[0]));
  const height = ({ position }: Image): number => (position ? dot(position, normal) : Number.NaN);
  const levels: Image[][] = [];
  for (const image of images.toSorted((a, b) => height(a) - height(b))) {
    const level = levels.at(-1);
    if (level && height(image) - height(level[0]) < SAME_PLACE) level.push(image);
    else levels.push([image]);
  }
  if (levels.length === 1 || images.some(({ position }) => !position)) {
    const notes =
      images.length > 1 ? ['The images state no distinct positions, so they were stacked by their numbers.'] : [];
    return { volumes: [images.map((image) => ({ ...image, position: images[0].position }))], notes };
  }
  const time = new Map(images.map((image, index) => [image, index]));
  const volumes: Image[][] = [];
  for (const level of levels) {
    level.sort((a, b) => Number(time.get(a)) - Number(time.get(b)));
    for (const [frame, image] of level.entries()) {
      volumes[frame] ??= [];
      volumes[frame].push(image);
    }
  }
  const isRagged = volumes.some(({ length }) => length < levels.length);
  return {
    volumes,
    notes: isRagged ? ['Some positions have more images than others; the extra ones are in later frames.'] : [],
  };
}

/** Where a volume's slices lie. With a tilted gantry, the third axis is not square to the other two. */
export function placeVolume(images: Image[]): { geometry: Geometry; notes: string[] } {
  const [{ position, orientation, spacing }] = images;
  const positions = images.map((image) => image.position ?? ([0, 0, 0] as const));
  const stepBetween = (from: number, to: number): Vec3 =>
    perAxis((c) => (positions[to][c] - positions[from][c]) / (to - from));
  const plane = planeOf(images[0]);
  const [along, down, across] = [...plane, cross(...plane)].map((axis, i) =>
    scaled(axis, Math.abs(stepOr1(spacing[i]))),
  );
  const mean = stepBetween(0, images.length - 1);
  const meanLength = Math.hypot(...mean);
  const geometry: Geometry = {
    ...fromSteps([along, down, meanLength > 0 ? mean : across]),
    origin: positions[0],
    space: position || orientation ? 'LPS' : undefined,
    unit: spacing[0] ? 'mm' : undefined,
  };
  const lengths = positions
    .slice(1)
    .map((_, z) => Math.hypot(...stepBetween(z, z + 1)))
    .sort((a, b) => a - b);
  const [least, most] = [lengths[0], lengths[lengths.length - 1]];
  if (!(most - least > UNEVEN * meanLength)) return { geometry, notes: [] };
  const [from, to] = [least, most].map((length) => Number(length.toPrecision(3)));
  return {
    geometry,
    notes: [`The slices lie from ${from} to ${to} mm apart, so some may be missing. They are placed evenly.`],
  };
}
