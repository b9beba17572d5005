// Imaris 5.5 (.ims). Its arrays are padded to whole chunks, and its attributes are all text.
import type { Axis } from '../arrays/axes.ts';
import { damaged } from '../reader.ts';
import { type Attributes, numbersOf, textOf } from '../readers/variables/variable.ts';
import { type ContainerConvention, parentOf } from './container.ts';
import { asksForOther, readVolumeSet, type SetVolume, volumesMatching } from './volume-set.ts';

const VOLUME = /^DataSet\/ResolutionLevel (?<level>\d+)\/TimePoint (?<time>\d+)\/Channel (?<channel>\d+)\/Data$/;
const LETTERS = ['z', 'y', 'x'] as const;

const numberOf = (attributes: Attributes, name: string): number => Number(numbersOf(attributes, name)[0]);

export const readImaris: ContainerConvention = async ({ file, listed, attributesOf }, context) => {
  const volumes = volumesMatching(listed, VOLUME);
  if (volumes.length === 0 || asksForOther(listed, volumes, context)) return undefined;
  const [image, clock] = ['Image', 'TimeInfo'].map((name) => attributesOf(`DataSetInfo/${name}`));

  function shapeOf({ listed: { name, shape } }: SetVolume): number[] {
    const stated = attributesOf(parentOf(name));
    return LETTERS.map((letter, axis) => {
      const size = numberOf(stated, `ImageSize${letter.toUpperCase()}`) || shape[axis];
      if (size > shape[axis])
        throw damaged(file, `it states ${size} samples along ${letter}, but holds ${shape[axis]}`);
      return size;
    });
  }
  /** The extents are those of the voxels' outer faces. */
  const axesOf = (volume: SetVolume): Axis[] =>
    shapeOf(volume).map((size, axis) => {
      const [low, high] = ['Min', 'Max'].map((end) => numberOf(image, `Ext${end}${2 - axis}`));
      const step = (high - low) / size;
      const place = step ? { step, origin: low + step / 2, unit: textOf(image, 'Unit') || 'um' } : {};
      return { size, kind: LETTERS[axis], ...place };
    });
  const parsed = await readVolumeSet(
    file,
    {
      volumes,
      shapeOf,
      channelName: (channel) => textOf(attributesOf(`DataSetInfo/Channel ${channel}`), 'Name'),
      timeOf: (time) =>
        /^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d(\.\d+)?$/
          .exec(textOf(clock, `TimePoint${time + 1}`) ?? '')?.[0]
          .replace(' ', 'T')
          .replace(/\.0+$/, ''),
      describe: async (volume) => ({ axes: axesOf(volume) }),
    },
    context,
  );
  return { ...parsed, format: 'Imaris' };
};
