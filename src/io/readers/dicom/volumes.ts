// Parts a series into its volumes: the times, phases or echoes that were taken at the same positions.
import { cross, dot } from '../../../field/vectors.ts';
import type { DataSet, ValueName } from './elements.ts';
import { type Image, planeOf } from './images.ts';
import type { DicomSeries } from './series.ts';

/** In millimetres. Positions are written with few digits. */
const SAME_PLACE = 1e-4;
/** The share of the positions that a numbered volume must have. With fewer it is a section of a longer scan. */
const NEARLY_ALL = 0.75;

type Key = (image: Image) => number[];

const stated =
  (name: ValueName): Key =>
  ({ file }) =>
    file.set.numbers(name);

const contentOf = ({ file, index }: Image): DataSet | undefined =>
  file.set.items('perFrameGroups')[index]?.items('frameContent')[0];

/** What numbers whole volumes, where it differs at one position. */
const VOLUME_NUMBERS: Key[] = [
  (image) => contentOf(image)?.longs('temporalIndex') ?? [],
  stated('temporalPosition'),
  stated('echoNumber'),
  stated('acquisitionNumber'),
  stated('triggerTime'),
  stated('frameReferenceTime'),
];

/** What orders the images at one position, the surest first. There, the indices that count positions are equal. */
const ORDER_IN_TIME: Key[] = [
  ...VOLUME_NUMBERS,
  (image) => contentOf(image)?.longs('dimensionIndices') ?? [],
  (image) => contentOf(image)?.words('frameAcquisitionNumber') ?? [],
  stated('instanceNumber'),
  stated('acquisitionDate'),
  stated('acquisitionTime'),
];

const ORDER_WITHOUT_POSITIONS = (['temporalPosition', 'echoNumber', 'instanceNumber'] as const).map(stated);

function sortedBy(images: Image[], keys: Key[]): Image[] {
  if (images.length === 1) return images;
  const keyed = images.map((image) => ({ image, keys: keys.map((key) => key(image)) }));
  const compare = (a: number[], b: number[]): number =>
    (a.length > b.length ? a : b).map((_, i) => (a[i] ?? 0) - (b[i] ?? 0)).find(Boolean) ?? 0;
  keyed.sort((a, b) => a.keys.map((key, i) => compare(key, b.keys[i])).find(Boolean) ?? 0);
  return keyed.map(({ image }) => image);
}

/** The volumes that a key numbers, if it does. Unlike counting, this keeps them apart where one lacks a slice. */
function numberedBy(key: Key, levels: Image[][], count: number): Image[][] | undefined {
  const volumes = new Map<number, Image[]>();
  for (const level of levels) {
    const numbers = level.map((image) => key(image)[0]);
    if (new Set([undefined, ...numbers]).size <= level.length) return undefined;
    for (const [i, number] of numbers.entries()) {
      if (!volumes.get(number)?.push(level[i])) volumes.set(number, [level[i]]);
    }
  }
  const inOrder = [...volumes].sort(([a], [b]) => a - b).map(([, volume]) => volume);
  const fits = volumes.size === count && inOrder.every(({ length }) => length >= NEARLY_ALL * levels.length);
  return fits ? inOrder : undefined;
}

/** The volumes in a series, each in order along the normal. Images at one place belong to successive volumes. */
export function splitIntoVolumes(series: DicomSeries): { volumes: Image[][]; notes: string[] } {
  const images = sortedBy(series.images, ORDER_WITHOUT_POSITIONS);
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
  const count = levels.reduce((most, { length }) => Math.max(most, length), 0);
  const isRagged = levels.some(({ length }) => length < count);
  const numbered = isRagged && VOLUME_NUMBERS.map((key) => numberedBy(key, levels, count)).find(Boolean);
  if (numbered) return { volumes: numbered, notes: ['Some frames lack a slice that others have.'] };
  const inTime = levels.map((level) => sortedBy(level, ORDER_IN_TIME));
  return {
    volumes: Array.from({ length: count }, (_, frame) => inTime.flatMap((level) => level[frame] ?? [])),
    notes: isRagged ? ['Some positions have more images than others; the extra ones are in later frames.'] : [],
  };
}
