import { type SampleType, sampleBytes } from '../../../field/samples.ts';
import { checkSizes, countOf } from '../../arrays/crop.ts';
import { perAxis } from '../../arrays/geometry.ts';
import { type StoredArray, storedArray, storedBytes, vectorNote } from '../../arrays/stored-array.ts';
import type { StoredGrid } from '../../arrays/stored-grid.ts';
import { inflatedSource } from '../../codecs/inflate.ts';
import { chooseFrame, damaged, quote, type ReadContext, type Reader, unsupported } from '../../reader.ts';
import {
  fromText,
  LONGEST_HEADER,
  numberedNames,
  numbersIn,
  openDataFiles,
  skipBytes,
} from '../../sources/detached.ts';
import { bytesSource, readAll, sliceSource } from '../../sources/source.ts';
import { decodeText } from '../../text.ts';
import type { Source } from '../../types.ts';
import { readAxes, readGeometry } from './axes.ts';
import { type NrrdText, nrrdType, parseHeader } from './header.ts';

const [LINE_FEED, RETURN] = [10, 13];
const isText = (encoding: string): boolean => /^(ascii|te?xt)$/.test(encoding);
const isCompressed = (encoding: string): boolean => /^(gz(ip)?|bz(ip)?2)$/.test(encoding);
const isLineEnd = (byte: number): boolean => byte === LINE_FEED || byte === RETURN;

export const read: Reader = async (source, context) => {
  const file = source.name;
  const header = parseHeader(file, await source.read(0, LONGEST_HEADER));
  const required = (name: string): string => {
    const value = header.fields.get(name);
    if (!value) throw damaged(file, `its NRRD header has no "${name}"`);
    return value;
  };
  const type = nrrdType(required('type'));
  if (!type) throw unsupported(file, `the sample type ${quote(required('type'))}`, 'Save it as integers or floats');
  const sizes = numbersIn(required('sizes'));
  checkSizes(file, sizes);
  if (Number(required('dimension')) !== sizes.length) {
    throw damaged(file, `its ${sizes.length} sizes do not match its dimension, ${quote(required('dimension'))}`);
  }
  const encoding = required('encoding').toLowerCase();
  const endian = header.fields.get('endian')?.toLowerCase() ?? 'little';
  if (!/^(little|big)$/.test(endian)) throw damaged(file, `${quote(endian)} is not a byte order`);

  const axes = readAxes(header, sizes);
  const space = axes.filter(({ role }) => role === 'space');
  const vector = axes.find(({ role }) => role === 'vector' || role === 'colour');
  const frameAxes = axes.filter((axis) => axis.role !== 'space' && axis !== vector);
  const { frame, choices } = chooseFrame(file, countOf(frameAxes.map(({ size }) => size)), context.frame);

  const total = countOf(sizes);
  const data = await openData(source, header, { encoding, type, bytes: total * sampleBytes(type) }, context);
  const colour = vector?.role === 'colour';
  const array: StoredArray = {
    dims: perAxis((axis) => space[axis]?.size ?? 1),
    strides: perAxis((axis) => space[axis]?.stride ?? total),
    type,
    bigEndian: endian === 'big' && !isText(encoding),
    components: vector?.size,
    componentStride: vector?.stride,
    colour,
    geometry: readGeometry(header, space),
  };
  function atFrame(time: number): StoredGrid {
    let [first, rest] = [0, time];
    for (const { size, stride } of frameAxes) [first, rest] = [first + (rest % size) * stride, Math.floor(rest / size)];
    return storedArray(data, { ...array, offset: first * storedBytes(array.type) }, context);
  }
  return { field: atFrame(frame), atFrame, choices, notes: vectorNote(vector?.size ?? 1, colour) };
};

async function openData(
  source: Source,
  { fields, list, end }: NrrdText,
  { encoding, type, bytes: total }: { encoding: string; type: SampleType; bytes: number },
  context: ReadContext,
): Promise<Source> {
  const byteSkip = Number(fields.get('byteskip') ?? 0);
  async function open(file: Source, bytes: number): Promise<Source> {
    const data = await skipLines(file, Number(fields.get('lineskip') ?? 0));
    if (encoding === 'raw') return skipBytes(data, byteSkip, bytes);
    if (isText(encoding)) return fromText(await skipBytes(data, byteSkip, bytes), type, bytes, context);
    if (encoding === 'hex') return fromHex(await skipBytes(data, byteSkip, bytes));
    if (isCompressed(encoding)) {
      const packed = sliceSource(data, leadingLineEnds(await data.read(0, 64)));
      const unpack = encoding[0] === 'g' ? inflatedSource : (await import('../../codecs/bzip2.ts')).bunzippedSource;
      return skipBytes(unpack(packed), byteSkip, bytes);
    }
    throw unsupported(source.name, `the encoding ${quote(encoding)}`, 'Save it with gzip: unu save -f nrrd -e gzip');
  }
  const named = fields.get('datafile');
  if (named) {
    const names = list.length > 0 ? list : (numberedNames(source.name, named) ?? [named]);
    return openDataFiles(source, names, { total, compressed: isCompressed(encoding) }, context, open);
  }
  const attached = sliceSource(source, end);
  return open(encoding === 'raw' && byteSkip === 0 ? await skipBlankLines(attached, total) : attached, total);
}

const leadingLineEnds = (bytes: Uint8Array): number => {
  const count = bytes.findIndex((byte) => !isLineEnd(byte));
  return count < 0 ? bytes.length : count;
};

/** Spare blank lines before raw samples look like samples; only the file's size shows them. */
async function skipBlankLines(data: Source, bytes: number): Promise<Source> {
  const spare = data.size - bytes;
  if (spare <= 0 || spare > 64) return data;
  const before = leadingLineEnds(await data.read(0, spare));
  const after = leadingLineEnds(await data.read(bytes, data.size));
  return before === spare && after < spare ? sliceSource(data, spare) : data;
}

async function skipLines(data: Source, lines: number): Promise<Source> {
  if (lines === 0) return data;
  const head = await data.read(0, LONGEST_HEADER);
  let at = 0;
  for (let line = 0; line < lines; line++) {
    at = head.indexOf(LINE_FEED, at) + 1;
    if (at === 0) throw damaged(data.name, `it lacks the ${lines} lines that its header says to skip`);
  }
  return sliceSource(data, at);
}

async function fromHex(text: Source): Promise<Source> {
  const digits = decodeText(await readAll(text)).replace(/\s+/g, '');
  if (/[^0-9a-f]/i.test(digits)) throw damaged(text.name, 'its samples are not hexadecimal');
  const bytes = new Uint8Array(digits.length >>> 1);
  for (let i = 0; i < bytes.length; i++) bytes[i] = Number.parseInt(digits.slice(2 * i, 2 * i + 2), 16);
  return bytesSource(text.name, bytes);
}
