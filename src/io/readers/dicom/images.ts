import { IDENTITY, type Vec3 } from '../../../field/field.ts';
import { cross, normalise } from '../../../field/vectors.ts';
import { toVector } from '../../arrays/geometry.ts';
import type { Scale } from '../../arrays/rescale.ts';
import { damaged } from '../../reader.ts';
import { cutShort, type DataSet, type DicomFile, type SequenceName, type ValueName } from './elements.ts';

/** One frame of one file. */
export interface Image {
  file: DicomFile;
  /** Its number within the file, from 0. */
  index: number;
  /** Of its first pixel. */
  position?: Vec3;
  /** Unit vectors along a row and down a column. */
  orientation?: [Vec3, Vec3];
  /** Along a row, down a column, and to the next slice, as far as they are stated. */
  spacing: (number | undefined)[];
  scale: Scale;
}

export const planeOf = ({ orientation }: Image): [Vec3, Vec3] => orientation ?? [IDENTITY[0], IDENTITY[1]];

/** No frame takes fewer bytes than the header of the item that holds it. */
const LEAST_FRAME_BYTES = 8;

/** The images in some files. Reports and plans have none; a file of the images' own class that has none is cut short. */
export function imagesIn(files: DicomFile[]): Image[] {
  const withPixels = files.filter(({ pixels }) => pixels);
  const classes = new Set(withPixels.map(({ storageClass }) => storageClass).filter(Boolean));
  const cut = files.find(
    ({ pixels, set, storageClass }) => !pixels && (classes.has(storageClass) || set.words('bitsAllocated').length > 0),
  );
  if (cut) throw cutShort(cut.source);
  return withPixels.flatMap(framesOf);
}

function framesOf(file: DicomFile): Image[] {
  const { set, source } = file;
  const count = set.numbers('frameCount')[0] || 1;
  if (!Number.isInteger(count) || count < 1 || count > Math.min(2 ** 20, source.size / LEAST_FRAME_BYTES)) {
    throw damaged(source.name, `it cannot hold ${count} frames`);
  }
  const offsets = set.numbers('frameOffsets');
  return Array.from({ length: count }, (_, index) => describe(file, index, offsets));
}

function describe(file: DicomFile, index: number, offsets: number[]): Image {
  const { set } = file;
  const own: DataSet | undefined = set.items('perFrameGroups')[index];
  const inGroup = (groups: DataSet | undefined, group: SequenceName, name: ValueName): number[] =>
    groups?.items(group)[0]?.numbers(name) ?? [];
  /** A frame's own value, or the one that frames share, or the file's. Nuclear medicine keeps geometry by detector. */
  const find = (group: SequenceName, name: ValueName): number[] =>
    [
      inGroup(own, group, name),
      inGroup(set.items('sharedGroups')[0], group, name),
      set.numbers(name),
      inGroup(set, 'detectors', name),
    ].find(({ length }) => length > 0) ?? [];

  const cosines = find('planeOrientation', 'orientation');
  const [along, down] = [toVector(cosines), toVector(cosines.slice(3))];
  const normal = cross(along, down);
  const orientation: Image['orientation'] =
    Math.hypot(...normal) > 0.5 ? [normalise(along), normalise(down)] : undefined;

  const [betweenRows, betweenColumns] = [
    ...find('pixelMeasures', 'pixelSpacing'),
    ...set.numbers('imagerPixelSpacing'),
  ];
  const between = find('pixelMeasures', 'spacingBetweenSlices')[0] || find('pixelMeasures', 'sliceThickness')[0];

  const stated = find('planePosition', 'position');
  let position = stated.length === 3 ? toVector(stated) : undefined;
  if (position && index > 0 && inGroup(own, 'planePosition', 'position').length === 0) {
    // The file places only its first frame. Dose grids list how far the others lie from it.
    const distance = index < offsets.length ? offsets[index] - offsets[0] : index * (between ?? 0);
    position = toVector(position.map((coordinate, c) => coordinate + distance * normal[c]));
  }
  const slope = find('valueTransformation', 'slope')[0] || set.numbers('doseScaling')[0] || 1;
  const scale = { slope, intercept: find('valueTransformation', 'intercept')[0] ?? 0 };
  return { file, index, position, orientation, spacing: [betweenColumns, betweenRows, between], scale };
}
