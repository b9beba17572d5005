import { allocateSamples, type Samples, type SampleType, sampleType } from '../field/samples.ts';
import { damaged, quote, truncated } from './reader.ts';
import { checkpoint, unshared } from './sources/source.ts';

const utf8 = new TextDecoder('utf-8', { fatal: true });

/** UTF-8 where it is valid, otherwise Windows-1252. A byte-order mark is dropped. */
export function decodeText(bytes: Uint8Array): string {
  try {
    return utf8.decode(unshared(bytes));
  } catch {
    return new TextDecoder('windows-1252').decode(unshared(bytes));
  }
}

/** One character a byte, for magic numbers and keywords. */
export function ascii(bytes: Uint8Array, start = 0, end = bytes.length): string {
  let text = '';
  for (let at = start; at < Math.min(end, bytes.length); at++) text += String.fromCharCode(bytes[at]);
  return text;
}

const SPECIAL = /^([+-]?)(?:(inf|infinity|1\.#inf\d*)|nan(?:\(\w*\))?|1\.#(?:ind|qnan)\d*)$/i;
const DECIMAL = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+))(?:[ed]([+-]?\d+)|([+-]\d{3}))?$/i;

/** A number as C, Fortran or Windows prints it, "nan" and "inf" included; undefined for anything else. */
export function parseNumber(word: string): number | undefined {
  const decimal = DECIMAL.exec(word);
  if (decimal) return Number(`${decimal[1]}e${decimal[2] ?? decimal[3] ?? 0}`);
  const special = SPECIAL.exec(word);
  if (!special) return undefined;
  return special[2] ? Number(`${special[1]}Infinity`) : Number.NaN;
}

const [LINE_FEED, RETURN, SPACE, PLUS, MINUS, POINT, ZERO, LOWER_E] = [...'\n\r +-.0e'].map((c) => c.charCodeAt(0));
const POWERS_OF_TEN = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
const LONGEST_WORD = 4096;
const NUMBERS_A_TURN = 2 ** 18;

/** Reads lines, words and numbers straight from bytes: files of text can be longer than a string may be. */
export class Scanner {
  constructor(
    readonly file: string,
    readonly bytes: Uint8Array,
    /** The next byte to read. */
    public at = 0,
  ) {
    if (at === 0 && ascii(bytes, 0, 3) === '\xef\xbb\xbf') this.at = 3;
  }

  /** Skips white space, and tells whether anything follows it. */
  more(): boolean {
    while (this.at < this.bytes.length && this.bytes[this.at] <= SPACE) this.at++;
    return this.at < this.bytes.length;
  }

  /** The rest of the line, trimmed, whichever way it ends; undefined at the end of the file. */
  line(): string | undefined {
    const { bytes, at: start } = this;
    if (start >= bytes.length) return undefined;
    let end = start;
    while (end < bytes.length && bytes[end] !== LINE_FEED && bytes[end] !== RETURN) end++;
    this.at = Math.min(bytes.length, end + (bytes[end] === RETURN && bytes[end + 1] === LINE_FEED ? 2 : 1));
    return decodeText(bytes.subarray(start, end)).trim();
  }

  /** The next word, on this line or a later one; empty at the end of the file. */
  word(): string {
    this.more();
    const start = this.at;
    while (this.bytes[this.at] > SPACE) this.at++;
    return ascii(this.bytes, start, Math.min(this.at, start + LONGEST_WORD));
  }

  number(): number {
    if (!this.more()) throw truncated(this.file, 'it ends before its last number');
    return this.shortNumber() ?? this.parse(this.word());
  }

  /** Reads a number into every place of `samples`. 64-bit integers keep all their digits. */
  fill(samples: Samples): void {
    const isLong = samples instanceof BigInt64Array || samples instanceof BigUint64Array;
    const isFloat = samples instanceof Float32Array || samples instanceof Float64Array;
    for (let i = 0; i < samples.length; i++) {
      const value = isLong ? this.bigint() : this.number();
      samples[i] = value;
      if (!isFloat && samples[i] !== value)
        throw damaged(this.file, `the number ${quote(`${value}`)} does not fit its type, ${sampleType(samples)}`);
    }
  }

  /** The next `count` numbers, read in turns so that `signal` takes effect. */
  async samples(type: SampleType, count: number, signal: AbortSignal | undefined): Promise<Samples> {
    this.expect(count);
    const samples = allocateSamples(type, count);
    for (let at = 0; at < count; at += NUMBERS_A_TURN) {
      await checkpoint(signal);
      this.fill(samples.subarray(at, at + NUMBERS_A_TURN));
    }
    return samples;
  }

  /** Throws unless the bytes left could spell `count` numbers. Call it before allocating for them. */
  expect(count: number): void {
    if (2 * count - 1 > this.bytes.length - this.at) throw truncated(this.file, `it cannot hold ${count} numbers`);
  }

  private bigint(): bigint {
    const word = this.word();
    if (!word) throw truncated(this.file, 'it ends before its last number');
    if (/^[+-]?\d+$/.test(word)) return BigInt(word);
    const value = this.parse(word);
    if (!Number.isInteger(value)) throw damaged(this.file, `${quote(word)} stands where an integer should`);
    return BigInt(value);
  }

  private parse(word: string): number {
    const value = parseNumber(word);
    if (value === undefined) throw damaged(this.file, `${quote(word)} stands where a number should`);
    return value;
  }

  /** Up to 15 digits and a power of ten up to 22 are both exact, so their product or quotient is rounded correctly. */
  private shortNumber(): number | undefined {
    const { bytes } = this;
    let at = this.at;
    const negative = bytes[at] === MINUS;
    if (negative) at++;
    let mantissa = 0;
    let digits = 0;
    let point = -1;
    for (; at < bytes.length; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >= 0 && digit <= 9) {
        mantissa = mantissa * 10 + digit;
        digits++;
      } else if (bytes[at] === POINT && point < 0) point = digits;
      else break;
    }
    let power = point < 0 ? 0 : point - digits;
    if ((bytes[at] | SPACE) === LOWER_E) {
      const sign = bytes[++at] === MINUS ? -1 : 1;
      if (bytes[at] === MINUS || bytes[at] === PLUS) at++;
      const start = at;
      let exponent = 0;
      for (; bytes[at] >= ZERO && bytes[at] <= ZERO + 9; at++) exponent = exponent * 10 + bytes[at] - ZERO;
      if (at === start) return undefined;
      power += sign * exponent;
    }
    if (bytes[at] > SPACE || digits === 0 || digits > 15 || Math.abs(power) > 22) return undefined;
    this.at = at;
    const value = power < 0 ? mantissa / POWERS_OF_TEN[-power] : mantissa * POWERS_OF_TEN[power];
    return negative ? -value : value;
  }
}
