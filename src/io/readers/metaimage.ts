import { IDENTITY } from '../../field/field.ts';
import { type SampleType, sampleBytes } from '../../field/samples.ts';
import { checkSizes, countOf } from '../arrays/crop.ts';
import { type ArrayGeometry, fromSteps, perAxis, scaled, stepOr1, toVector } from '../arrays/geometry.ts';
import { storedArray, vectorNote } from '../arrays/stored-array.ts';
import type { StoredGrid } from '../arrays/stored-grid.ts';
import { inflatedSource } from '../codecs/inflate.ts';
import { chooseFrame, damaged, quote, type Reader, unsupported } from '../reader.ts';
import { fromText, LONGEST_HEADER, numberedNames, numbersIn, openDataFiles, skipBytes } from '../sources/detached.ts';
import { sliceSource } from '../sources/source.ts';
import { Scanner } from '../text.ts';
import type { Source } from '../types.ts';

/** MET_LONG has 4 bytes on every platform. */
const TYPES = new Map<string, SampleType>([
  ['CHAR', 'int8'],
  ['UCHAR', 'uint8'],
  ['SHORT', 'int16'],
  ['USHORT', 'uint16'],
  ['INT', 'int32'],
  ['UINT', 'uint32'],
  ['LONG', 'int32'],
  ['ULONG', 'uint32'],
  ['LONG_LONG', 'int64'],
  ['ULONG_LONG', 'uint64'],
  ['FLOAT', 'float32'],
  ['DOUBLE', 'float64'],
]);

/** The value of the first of these tags that the header has. */
type Tags = (...names: string[]) => string | undefined;

const isTrue = (text = ''): boolean => /^[t1]/i.test(text);

/** ElementDataFile ends the header. People who write one by hand do not always put it last. */
function readTags(scanner: Scanner): Tags {
  const tags = new Map<string, string>();
  for (let line = scanner.line(); line !== undefined; line = scanner.line()) {
    const match = /^(\w+)\s*[=:]\s*(.*)$/.exec(line);
    if (!match) continue;
    tags.set(match[1].toLowerCase(), match[2]);
    if (/^(local|list(\s+\dD?)?)$/i.test(tags.get('elementdatafile') ?? '')) break;
  }
  return (...names) => names.map((name) => tags.get(name.toLowerCase())).find((value) => value);
}

function readGeometry(tag: Tags, dimension: number): ArrayGeometry {
  const spacing = numbersIn(tag('ElementSpacing', 'ElementSize'));
  const matrix = numbersIn(tag('TransformMatrix', 'Rotation', 'Orientation'));
  const steps = perAxis((axis) => {
    if (axis >= dimension) return undefined;
    const row = matrix.slice(axis * dimension, (axis + 1) * dimension);
    return scaled(matrix.length === dimension ** 2 ? toVector(row) : IDENTITY[axis], stepOr1(spacing[axis]));
  });
  const unit = tag('DistanceUnits');
  return {
    ...fromSteps(steps),
    origin: toVector(numbersIn(tag('Offset', 'Position', 'Origin'))),
    // ITK's world, whatever AnatomicalOrientation says.
    space: 'LPS',
    unit: unit === '?' ? undefined : unit,
  };
}

export const read: Reader = async (source, context) => {
  const file = source.name;
  const scanner = new Scanner(file, await source.read(0, LONGEST_HEADER));
  const tag = readTags(scanner);
  const required = (name: string): string => {
    const value = tag(name);
    if (!value) throw damaged(file, `its MetaImage header has no ${name}`);
    return value;
  };
  const sizes = numbersIn(required('DimSize'));
  checkSizes(file, sizes);
  if (Number(tag('NDims') ?? sizes.length) !== sizes.length)
    throw damaged(file, 'its DimSize does not match its NDims');
  const typeName = required('ElementType');
  const type = TYPES.get(typeName.toUpperCase().replace(/^MET_|_ARRAY$/g, ''));
  if (!type) throw unsupported(file, `the sample type ${quote(typeName)}`, 'Save it as integers or floats');
  const components = Number(tag('ElementNumberOfChannels') ?? 1);
  const dims = perAxis((axis) => sizes[axis] ?? 1);
  const { frame, choices } = chooseFrame(file, countOf(sizes.slice(3)), context.frame);
  const frameBytes = countOf(dims) * components * sampleBytes(type);
  const total = frameBytes * countOf(sizes.slice(3));

  const binary = isTrue(tag('BinaryData') ?? 'True');
  const compressed = isTrue(tag('CompressedData'));
  const open = async (data: Source, bytes: number): Promise<Source> => {
    const skip = Number(tag('HeaderSize') ?? 0);
    if (compressed) return inflatedSource(await skipBytes(data, Math.max(0, skip), bytes));
    return binary ? skipBytes(data, skip, bytes) : fromText(data, type, bytes, context);
  };
  const named = required('ElementDataFile');
  let data: Source;
  if (/^local$/i.test(named)) {
    // HeaderSize counts from the start of the file.
    data = await open(Number(tag('HeaderSize')) > 0 ? source : sliceSource(source, scanner.at), total);
  } else {
    const names = /^list(\s+\dD?)?$/i.test(named) ? remainingLines(scanner) : (numberedNames(file, named) ?? [named]);
    data = await openDataFiles(source, names, { total, compressed }, context, open);
  }
  const bigEndian = binary && isTrue(tag('BinaryDataByteOrderMSB', 'ElementByteOrderMSB'));
  const geometry = readGeometry(tag, sizes.length);
  const atFrame = (time: number): StoredGrid =>
    storedArray(data, { dims, type, components, bigEndian, offset: time * frameBytes, geometry }, context);
  return { field: atFrame(frame), atFrame, choices, notes: vectorNote(components) };
};

function remainingLines(scanner: Scanner): string[] {
  const lines: string[] = [];
  while (scanner.more()) lines.push(scanner.line() ?? '');
  return lines;
}
