import { checkSizes, countOf } from '../arrays/crop.ts';
import { perAxis } from '../arrays/geometry.ts';
import { readStoredArray, storedBytes, storedTypeNamed } from '../arrays/stored-array.ts';
import { chooseFrame, damaged, quote, type Reader, unsupported } from '../reader.ts';
import { readExactly, viewOf } from '../sources/source.ts';
import { decodeText } from '../text.ts';

const KINDS: Record<string, string> = { i: 'int', u: 'uint', b: 'uint', f: 'float' };
const LONGEST_HEADER = 2 ** 16;

export const read: Reader = async (source, context) => {
  const file = source.name;
  const lead = viewOf(await readExactly(source, 0, 12));
  const [start, length] = lead.getUint8(6) === 1 ? [10, lead.getUint16(8, true)] : [12, lead.getUint32(8, true)];
  const header = decodeText(await readExactly(source, start, Math.min(length, LONGEST_HEADER)));
  const entry = (key: string, value: string): string => {
    const match = new RegExp(`['"]${key}['"]\\s*:\\s*(${value})`).exec(header);
    if (!match) throw damaged(file, `its .npy header has no "${key}"`);
    return match[1];
  };

  const descr = entry('descr', `\\[|['"][^'"]*`).slice(1);
  const [, order, kind, bytes] = /^([<>|=]?)([iubf])(\d)$/.exec(descr) ?? [];
  const type = storedTypeNamed(`${KINDS[kind]}${8 * Number(bytes)}`);
  if (!type) {
    if (/^.?c/.test(descr)) throw unsupported(file, 'the complex sample type', 'Save numpy.abs(array) instead');
    throw unsupported(
      file,
      descr ? `the sample type ${quote(descr)}` : 'a record type',
      'Save an array of integers or floats',
    );
  }
  const shape = (entry('shape', '\\([^)]*').match(/-?\d+/g) ?? ['1']).map(Number);
  checkSizes(file, shape);
  const sizes = entry('fortran_order', 'True|False') === 'True' ? shape : shape.toReversed();
  // A channel axis of length 1 would otherwise turn z into time.
  while (sizes.length > 3 && sizes[0] === 1) sizes.shift();
  const dims = perAxis((axis) => sizes[axis] ?? 1);
  const { frame, choices } = chooseFrame(file, countOf(sizes.slice(3)), context.frame);
  const offset = start + length + frame * countOf(dims) * storedBytes(type);
  return {
    field: await readStoredArray(source, { dims, type, offset, bigEndian: order === '>' }, context),
    choices,
    cropped: true,
  };
};
