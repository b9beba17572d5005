import { allocateSamples, SAMPLE_TYPES, type Samples, type SampleType, sampleBytes } from '../../../field/samples.ts';
import { decodeSamples, unpackBits } from '../../arrays/convert.ts';
import { damaged, quote, truncated } from '../../reader.ts';
import { ascii, decodeText, Scanner } from '../../text.ts';
import { checkCount } from '../mesh/counts.ts';

const TYPES = new Map<string, SampleType>([
  ...SAMPLE_TYPES.map((type) => [`vtktype${type}`, type] as const),
  ['bit', 'uint8'],
  ['char', 'int8'],
  ['signed_char', 'int8'],
  ['unsigned_char', 'uint8'],
  ['short', 'int16'],
  ['unsigned_short', 'uint16'],
  ['int', 'int32'],
  ['unsigned_int', 'uint32'],
  ['long', 'int64'],
  ['unsigned_long', 'uint64'],
  ['long_long', 'int64'],
  ['unsigned_long_long', 'uint64'],
  ['vtkidtype', 'int32'],
  ['float', 'float32'],
  ['double', 'float64'],
]);

const SPACE = 32;

/** Decodes an array that was passed over. Text can be read as another type than the one that it declares. */
export type Decode = (textAs?: SampleType) => Promise<Samples>;

/** Reads the words of a legacy file, and passes over the arrays between them. */
export class LegacyScanner extends Scanner {
  binary = false;
  signal?: AbortSignal;

  keyword(): string {
    return this.word().toUpperCase();
  }

  /** Takes the next word only if it is this keyword. */
  accept(keyword: string): boolean {
    const { at } = this;
    if (this.keyword() === keyword) return true;
    this.at = at;
    return false;
  }

  count(what: string): number {
    return checkCount(this.file, this.number(), what);
  }

  /** Names spell spaces and other awkward bytes as %20. */
  name(): string {
    const plain = this.word().replace(/%([\da-f]{2})/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
    return decodeText(Uint8Array.from(plain, (character) => character.charCodeAt(0)));
  }

  /** A number that may follow on the same line. */
  optionalCount(what: string): number | undefined {
    return /^[ \t]+\d/.test(ascii(this.bytes, this.at, this.at + 256)) ? this.count(what) : undefined;
  }

  /** Passes over an array, from the end of its header to the end of its metadata. Strings give nothing to decode. */
  array(typeName: string, tuples: number, components = 1): Decode | undefined {
    const name = typeName.toLowerCase();
    const count = tuples * components;
    const type = TYPES.get(name);
    let decode: Decode | undefined;
    if (type) decode = this.binary ? this.binaryNumbers(name, type, count) : this.textNumbers(type, count);
    else if (/^((utf8_)?string|variant)$/.test(name)) this.skipStrings(count, this.binary && name !== 'variant');
    else if (name) throw damaged(this.file, `it has an array of the unknown type ${quote(typeName)}`);
    else throw truncated(this.file, 'it ends within the header of an array');
    if (this.accept('METADATA')) this.skipMetadata(components);
    return decode;
  }

  numbers(typeName: string, tuples: number, components = 1): Decode {
    const decode = this.array(typeName, tuples, components);
    if (!decode) throw damaged(this.file, 'it has text in place of its points or cells');
    return decode;
  }

  private textNumbers(type: SampleType, count: number): Decode {
    const { bytes, at: start } = this;
    let at = start;
    for (let left = count; left > 0; left--) {
      while (at < bytes.length && bytes[at] <= SPACE) at++;
      if (at === bytes.length) throw truncated(this.file, `it ends ${left} numbers before the end of an array`);
      while (at < bytes.length && bytes[at] > SPACE) at++;
    }
    this.at = at;
    return (textAs = type) => new Scanner(this.file, bytes, start).samples(textAs, count, this.signal);
  }

  private binaryNumbers(name: string, declared: SampleType, count: number): Decode {
    this.line();
    if (name === 'bit') {
      const bits = this.take(Math.ceil(count / 8));
      return async () => unpackBits(bits, 1, count, 1);
    }
    // A long has the size that it had on the machine that wrote it.
    const narrow = /^(unsigned_)?long$/.test(name) && !this.endsArray(this.at + 8 * count);
    const type = narrow ? (declared.replace('64', '32') as SampleType) : declared;
    const stored = this.take(count * sampleBytes(type));
    return async () => decodeSamples(type, stored, true, allocateSamples);
  }

  private endsArray(at: number): boolean {
    return at <= this.bytes.length && /^(\s*$|\r?\n\s*[!-~]+\s)/.test(ascii(this.bytes, at, at + 256));
  }

  private take(length: number): Uint8Array {
    if (length > this.bytes.length - this.at) throw truncated(this.file, `it ends within an array of ${length} bytes`);
    this.at += length;
    return this.bytes.subarray(this.at - length, this.at);
  }

  /** In binary, a string's first two bits say whether its length takes 8, 4, 2 or 1 bytes. */
  private skipStrings(count: number, binary: boolean): void {
    this.line();
    for (let left = count; left > 0; left--) {
      if (binary) {
        const [first] = this.take(1);
        this.take(this.take((8 >> (first >> 6)) - 1).reduce((length, byte) => 256 * length + byte, first & 63));
      } else if (this.line() === undefined) throw truncated(this.file, 'it ends within an array of strings');
    }
  }

  /** Metadata end at a blank line, but a component without a name has one too. */
  private skipMetadata(components: number): void {
    this.line();
    for (let line = this.line(); line; line = this.line()) {
      if (line.toUpperCase() !== 'COMPONENT_NAMES') continue;
      for (let left = components; left > 0 && this.line() !== undefined; ) left--;
    }
  }
}
