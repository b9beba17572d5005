import { NumberList } from '../../../field/number-list.ts';
import { allocateSamples, type Samples, type SampleType, sampleBytes } from '../../../field/samples.ts';
import { typeNamed } from '../../options.ts';
import { checkArrayCount, damaged, quote, truncated } from '../../reader.ts';
import { viewOf } from '../../sources/source.ts';
import type { Scanner } from '../../text.ts';
import { checkCount } from './counts.ts';
import { inTurns } from './turns.ts';

interface Property {
  name: string;
  type: SampleType;
  /** For a list, the type of its length. */
  lengthType?: SampleType;
}

interface Declaration {
  name: string;
  count: number;
  properties: Property[];
}

export interface PlyColumn {
  name: string;
  values: Samples;
  /** For a list, where each row starts in `values`. */
  offsets?: Uint32Array;
}

export interface Element {
  name: string;
  columns: PlyColumn[];
}

const GETTERS: Record<SampleType, (view: DataView, at: number, little: boolean) => number | bigint> = {
  int8: (view, at) => view.getInt8(at),
  uint8: (view, at) => view.getUint8(at),
  int16: (view, at, little) => view.getInt16(at, little),
  uint16: (view, at, little) => view.getUint16(at, little),
  int32: (view, at, little) => view.getInt32(at, little),
  uint32: (view, at, little) => view.getUint32(at, little),
  int64: (view, at, little) => view.getBigInt64(at, little),
  uint64: (view, at, little) => view.getBigUint64(at, little),
  float32: (view, at, little) => view.getFloat32(at, little),
  float64: (view, at, little) => view.getFloat64(at, little),
};

function readHeader(text: Scanner): { format: string; declarations: Declaration[] } {
  const typeOf = (name = ''): SampleType => {
    const type = name.toLowerCase() === 'char' ? 'int8' : typeNamed(name);
    if (!type) throw damaged(text.file, `its header has the unknown type ${quote(name)}`);
    return type;
  };
  const declarations: Declaration[] = [];
  let format = '';
  for (let declared = 0; ; ) {
    const line = text.line();
    if (line === undefined) throw truncated(text.file, 'its header has no "end_header"');
    const [first, ...words] = line.split(/\s+/);
    const keyword = first.toLowerCase();
    if (keyword === 'end_header') break;
    if (keyword === 'element' || keyword === 'property') checkArrayCount(text.file, ++declared);
    if (keyword === 'format') format = words[0]?.toLowerCase();
    else if (keyword === 'element') {
      const count = checkCount(text.file, Number(words[1]), quote(words[0] ?? ''));
      declarations.push({ name: words[0].toLowerCase(), count, properties: [] });
    } else if (keyword === 'property') {
      const lengthType = words[0]?.toLowerCase() === 'list' ? typeOf(words.splice(0, 2)[1]) : undefined;
      declarations.at(-1)?.properties.push({ type: typeOf(words[0]), name: words.slice(1).join(' '), lengthType });
    }
  }
  if (!/^(ascii|binary_(little|big)_endian)$/.test(format))
    throw damaged(text.file, 'its header names no known format');
  return { format, declarations };
}

/** A function that reads the next number of a type. */
function numberReader(text: Scanner, format: string, type: SampleType): () => number | bigint {
  if (format === 'ascii') {
    if (!type.endsWith('int64')) return () => text.number();
    const one = allocateSamples(type, 1);
    return () => {
      text.fill(one);
      return one[0];
    };
  }
  const [view, width, get] = [viewOf(text.bytes), sampleBytes(type), GETTERS[type]];
  const little = format === 'binary_little_endian';
  return () => {
    text.at += width;
    if (text.at > view.byteLength) throw truncated(text.file, 'it ends before its last element');
    return get(view, text.at - width, little);
  };
}

interface ColumnReader {
  readRow(row: number): void;
  finish(): PlyColumn;
}

function columnReader(text: Scanner, format: string, { name, type, lengthType }: Property, rows: number): ColumnReader {
  const next = numberReader(text, format, type);
  if (!lengthType) {
    const values = allocateSamples(type, rows);
    const readRow = (row: number): void => {
      values[row] = next();
    };
    return { readRow, finish: () => ({ name, values }) };
  }
  const nextLength = numberReader(text, format, lengthType);
  const [items, offsets] = [new NumberList(Float64Array), new Uint32Array(rows + 1)];
  const readRow = (row: number): void => {
    for (let left = checkCount(text.file, Number(nextLength()), 'a list'); left > 0; left--) items.push(Number(next()));
    offsets[row + 1] = items.length;
  };
  return { readRow, finish: () => ({ name, values: items.view(), offsets }) };
}

/** Every element of a PLY file, as a column for each of its properties. */
export async function readElements(text: Scanner, signal?: AbortSignal): Promise<Element[]> {
  const { format, declarations } = readHeader(text);
  const elements: Element[] = [];
  for (const { name, count, properties } of declarations) {
    if (properties.length === 0) continue;
    const widths = properties.map(({ type, lengthType }) => (format === 'ascii' ? 1 : sampleBytes(lengthType ?? type)));
    if (count * widths.reduce((sum, width) => sum + width, 0) > text.bytes.length - text.at) {
      throw truncated(text.file, `it is too short for the ${count} of ${quote(name)} that its header gives`);
    }
    const readers = properties.map((property) => columnReader(text, format, property, count));
    const readRow = (row: number): void => {
      for (const reader of readers) reader.readRow(row);
    };
    await inTurns(signal, (row) => row < count, readRow);
    elements.push({ name, columns: readers.map((reader) => reader.finish()) });
  }
  return elements;
}
