import { dot } from '../../../field/vectors.ts';
import { baseName } from '../../sources/paths.ts';
import type { Image } from './images.ts';

/** Images of one series that can be stacked: they have one size and are parallel. */
export interface DicomSeries {
  id: string;
  label: string;
  weight: number;
  images: Image[];
}

/** The cosine of about half a degree. */
const PARALLEL = 0.99996;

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

export function groupIntoSeries(images: Image[]): DicomSeries[] {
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
    const date = /^(\d{4})(\d\d)(\d\d)$/
      .exec(set.text('seriesDate') || set.text('studyDate'))
      ?.slice(1)
      .join('-');
    const label = `${title.trim()}${date ? `, ${date}` : ''} (${sizeOf(stack[0])}x${stack.length})`;
    return { id: `${numbered ? numbers[index] : index + 1}`, label, weight: stack.length, images: stack };
  });
}
