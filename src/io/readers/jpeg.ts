import { greyOf } from '../arrays/convert.ts';
import { storedStack } from '../arrays/stack.ts';
import { vectorNote } from '../arrays/stored-array.ts';
import { decodeJpeg, readFrameHeader } from '../codecs/jpeg.ts';
import { type Reader, unsupported } from '../reader.ts';
import { readAll } from '../sources/source.ts';

export const read: Reader = async (source, context) => {
  const file = source.name;
  const bytes = await readAll(source);
  const frame = readFrameHeader(file, bytes);
  const { width, height, channels, bits } = frame;
  if (channels !== 1 && channels !== 3)
    throw unsupported(file, `a JPEG of ${channels} channels, such as CMYK,`, 'Save it as grey or RGB');
  const colour = channels === 3;
  const field = storedStack(
    file,
    {
      dims: [width, height, 1],
      type: colour ? 'float64' : bits > 8 ? 'uint16' : 'uint8',
      slice: async () => greyOf(await decodeJpeg(file, bytes, frame), channels),
    },
    context,
  );
  return { field, notes: colour ? vectorNote(3, true) : [] };
};
