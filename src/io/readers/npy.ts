import { arrayOfAxes, storedTypeNamed } from '../arrays/stored-array.ts';
import { damaged, quote, type Reader, unsupported } from '../reader.ts';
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
  const fortran = entry('fortran_order', 'True|False') === 'True';
  const axes = shape.map((size) => ({ size }));
  const parsed = arrayOfAxes(
    source,
    { axes, fortran, type, offset: start + length, bigEndian: order === '>' },
    context,
  );
  const letters = [...parsed.axes.letters.toLowerCase()];
  const arrayOrder = letters.map((kind, axis) => ('xyz'.includes(kind) ? kind : shape[axis] === 1 ? '1' : '')).join('');
  return { ...parsed, field: { ...parsed.field, arrayOrder } };
};
