import { InputError } from '../../../field/errors.ts';
import { gibibytes } from '../../../field/limits.ts';
import {
  allocateSamples,
  bytesOf,
  SAMPLE_TYPES,
  type Samples,
  type SampleType,
  sampleBytes,
} from '../../../field/samples.ts';
import { decodeSamples, swapBytes, unpackBits } from '../../arrays/convert.ts';
import { damaged, quote, truncated } from '../../reader.ts';
import { bytesSource, cancellable, readExactly, sliceSource, WHOLE_FILE_LIMIT } from '../../sources/source.ts';
import { Scanner } from '../../text.ts';
import type { Source } from '../../types.ts';
import type { DataArray } from '../mesh/arrays.ts';
import { checkCount } from '../mesh/counts.ts';
import { toIds } from '../mesh/ids.ts';
import { afterHeader, base64Source } from './base64.ts';
import { unpackedSource } from './compression.ts';
import { attribute, childOf, numbersIn, textOf, type XmlDocument, type XmlElement } from './xml-document.ts';

const CHUNK = 2 ** 22;
const SPACE = 32;

const setting = (element: XmlElement | undefined, name: string): string =>
  attribute(element, name)?.trim().toLowerCase() ?? '';

const isBits = (array: XmlElement): boolean => setting(array, 'type') === 'bit';

const isText = (array: XmlElement): boolean => !['binary', 'appended'].includes(setting(array, 'format'));

/** Undefined for an array of strings. */
export const typeOf = (array: XmlElement): SampleType | undefined =>
  isBits(array) ? 'uint8' : SAMPLE_TYPES.find((type) => type === setting(array, 'type'));

function withoutSpace(text: Uint8Array): Uint8Array {
  const kept = new Uint8Array(text.length);
  let length = 0;
  for (let at = 0; at < text.length; at++) if (text[at] > SPACE) kept[length++] = text[at];
  return kept.subarray(0, length);
}

/** Decodes the DataArray elements of a document, each checked against the count of numbers that it should have. */
export class XmlArrays {
  private readonly bigEndian: boolean;

  constructor(
    readonly file: string,
    private readonly document: XmlDocument,
    private readonly options: { frame: number; signal?: AbortSignal },
  ) {
    this.bigEndian = setting(document.root, 'byte_order') === 'bigendian';
  }

  /** An element's arrays, without those of other time steps. */
  within(parent: XmlElement | undefined): XmlElement[] {
    return (parent?.children ?? []).filter((child) => {
      const steps = numbersIn(child, 'TimeStep');
      return /^(data)?array$/.test(child.tag) && (steps.length === 0 || steps.includes(this.options.frame));
    });
  }

  named(parent: XmlElement | undefined, name: string): XmlElement | undefined {
    return this.within(parent).find((array) => setting(array, 'Name') === name);
  }

  count(element: XmlElement, name: string, otherwise = 0): number {
    return checkCount(this.file, numbersIn(element, name)[0] ?? otherwise, name);
  }

  /** The `count` numbers of the array that holds the file's `what`. */
  async samples(array: XmlElement | undefined, what: string, count: number, textAs?: SampleType): Promise<Samples> {
    const type = array && typeOf(array);
    if (count === 0) return allocateSamples(type ?? 'float32', 0);
    if (!array || !type) throw damaged(this.file, `it has no array of numbers for its ${what}`);
    if (isText(array)) return this.parseText(array, what, count, textAs ?? type);
    if (isBits(array)) {
      const bits = await this.stored(array, what, Math.ceil(count / 8));
      return unpackBits(await readExactly(bits, 0, bits.size), 1, count, 1);
    }
    const source = await this.stored(array, what, count * sampleBytes(type));
    if (source.size > WHOLE_FILE_LIMIT) {
      const cause = `its ${what} is too large: it takes ${gibibytes(source.size)}, and the limit is ${gibibytes(WHOLE_FILE_LIMIT)}`;
      throw new InputError(this.file, cause, 'Save a part of it, or a coarser copy');
    }
    const samples = allocateSamples(type, count);
    for (let at = 0; at < source.size; at += CHUNK)
      bytesOf(samples).set(await readExactly(source, at, Math.min(CHUNK, source.size - at)), at);
    if (this.bigEndian) swapBytes(samples);
    return samples;
  }

  async ids(parent: XmlElement | undefined, name: string, count: number): Promise<Uint32Array> {
    return toIds(await this.samples(this.named(parent, name), `cells' ${name}`, count, 'float64'));
  }

  /** Opens an array for reading in parts, if it is stored so that it can be. */
  opener(array: XmlElement, what: string, count: number): DataArray['open'] {
    const type = typeOf(array);
    if (!type || isText(array) || isBits(array)) return undefined;
    return async () => ({
      source: await this.stored(array, what, count * sampleBytes(type)),
      type,
      bigEndian: this.bigEndian,
    });
  }

  private async parseText(array: XmlElement, what: string, count: number, type: SampleType): Promise<Samples> {
    const text = new Scanner(this.file, textOf(array));
    const samples = await text.samples(type, count, this.options.signal);
    if (text.more()) throw damaged(this.file, `its ${what} has more than the ${count} numbers expected from its size`);
    return samples;
  }

  /** The bytes of a binary array, which follow a header that gives their size. */
  private async stored(array: XmlElement, what: string, size: number): Promise<Source> {
    const { root } = this.document;
    const { encoded, base64 } = this.locate(array);
    const bytes = base64 ? base64Source(encoded) : encoded;
    const wordType = setting(root, 'header_type').endsWith('64') ? 'uint64' : 'uint32';
    const width = sampleBytes(wordType);
    const words = async (count: number): Promise<number[]> => {
      const header = decodeSamples(wordType, await readExactly(bytes, 0, count * width), this.bigEndian);
      return Array.from(header as Iterable<number>, Number);
    };
    const compressor = attribute(root, 'compressor');
    const [first] = await words(1);
    const header = await words(compressor ? 3 + first : 1);
    const length = header.length * width;
    const data = sliceSource(bytes, base64 ? await afterHeader(encoded, length) : length);
    const source = compressor ? unpackedSource(data, header, compressor) : sliceSource(data, 0, size);
    const stated = compressor ? source.size : first;
    // Some writers count the header in with the data.
    if (stated !== size && (compressor || stated !== size + width)) {
      throw damaged(
        this.file,
        `its ${what} has ${stated} bytes, which does not match the ${size} expected from its size`,
      );
    }
    if (source.size < size) throw truncated(this.file, `it ends within its ${what}`);
    return cancellable(this.options.signal)(source);
  }

  private locate(array: XmlElement): { encoded: Source; base64: boolean } {
    const { root, appended } = this.document;
    if (setting(array, 'format') === 'binary') {
      return {
        encoded: bytesSource(this.file, withoutSpace(textOf(array))),
        base64: true,
      };
    }
    if (!appended)
      throw truncated(this.file, `it lacks the appended data of ${quote(attribute(array, 'Name') ?? 'an array')}`);
    const base64 = setting(childOf(root, 'AppendedData'), 'encoding') !== 'raw';
    return { encoded: sliceSource(appended, this.count(array, 'offset')), base64 };
  }
}
