import { bytesOf, type SampleType, sampleBytes } from '../../field/samples.ts';
import { damaged, quote, type ReadContext, truncated } from '../reader.ts';
import { parseNumber, Scanner } from '../text.ts';
import type { Source } from '../types.ts';
import { decompressedIfNamed } from './compressed.ts';
import { bytesSource, inMemory, joinSources, readAll, sliceSource } from './source.ts';

/** Text headers are looked for within this many bytes. */
export const LONGEST_HEADER = 2 ** 22;

const MOST_DATA_FILES = 100_000;
const [COMMA, SPACE] = [44, 32];

/** The numbers in a header's field; NaN for a word that is not one. */
export const numbersIn = (text = ''): number[] =>
  (text.match(/[^\s,()]+/g) ?? []).map((word) => parseNumber(word) ?? Number.NaN);

/** The files that "slice%03d.raw 1 40 1" stands for; undefined if the text is no such pattern. */
export function numberedNames(file: string, text: string): string[] | undefined {
  const match = /^(.*?)%(0?)(\d?)[diu](\S*)\s+(-?\d+)\s+(-?\d+)(?:\s+(-?\d+))?(?:\s+\d+)?$/.exec(text.slice(0, 1000));
  if (!match) return undefined;
  const [, before, zero, width, after, first, last, step = '1'] = match;
  const length = Math.floor((Number(last) - Number(first)) / Number(step)) + 1;
  if (!(length >= 1 && length <= MOST_DATA_FILES)) throw damaged(file, `${quote(text)} is not a run of files`);
  const number = (index: number): string => String(Number(first) + index * Number(step));
  return Array.from({ length }, (_, index) => before + number(index).padStart(Number(width), zero || ' ') + after);
}

/**
 * The `total` bytes of samples that a header keeps in the named files, in equal parts.
 * `open` gives the samples of one file from their first byte.
 */
export async function openDataFiles(
  header: Source,
  names: string[],
  { total, compressed }: { total: number; compressed: boolean },
  context: ReadContext,
  open: (file: Source, bytes: number) => Promise<Source>,
): Promise<Source> {
  if (names.length > MOST_DATA_FILES) throw damaged(header.name, `it lists over ${MOST_DATA_FILES} data files`);
  const bytes = total / names.length;
  if (!Number.isInteger(bytes))
    throw damaged(header.name, `its samples do not divide among ${names.length} data files`);
  const parts: Source[] = [];
  for (const name of names) {
    const file = await context.beside(name);
    parts.push(await open(compressed ? file : await decompressedIfNamed(file), bytes));
  }
  if (parts.length === 1) return parts[0];
  return joinSources(
    header.name,
    parts.map((part) => sliceSource(checkHolds(part, bytes), 0, bytes)),
  );
}

function checkHolds(data: Source, bytes: number): Source {
  if (data.size < bytes) throw truncated(data.name, `it is too short for the ${bytes} bytes that its header gives`);
  return data;
}

/** Skips `skip` bytes, or, where it is -1, all but the last `bytes`. */
export async function skipBytes(data: Source, skip: number, bytes: number): Promise<Source> {
  if (!Number.isInteger(skip) || skip < -1) throw damaged(data.name, `its header says to skip ${skip} bytes`);
  if (skip >= 0) return sliceSource(data, skip);
  const exact = data.streamed ? await inMemory(data) : data;
  return sliceSource(checkHolds(exact, bytes), exact.size - bytes);
}

/** Samples written out as text, as the bytes that they have in memory. */
export async function fromText(
  text: Source,
  type: SampleType,
  bytes: number,
  { signal }: ReadContext,
): Promise<Source> {
  const scanner = new Scanner(
    text.name,
    (await readAll(text)).map((byte) => (byte === COMMA ? SPACE : byte)),
  );
  return bytesSource(text.name, bytesOf(await scanner.samples(type, bytes / sampleBytes(type), signal)));
}
