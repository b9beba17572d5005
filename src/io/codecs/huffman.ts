import { MARKERS, segmentsOf } from './segments.ts';

/** For each 16 bits that may come next: the length of the code that they start with, times 256, plus its symbol. */
type Codes = Uint16Array;

/** Reads the bits of one scan. */
class BitReader {
  private at = 0;
  private held = 0;
  private count = 0;
  /** How many of the held bits are zeros that stand in for bits beyond the data. */
  private padding = 0;

  constructor(private readonly data: Uint8Array) {}

  symbol(table: Codes): number {
    const entry = table[this.peek()];
    if (entry === 0) throw new Error('its compressed image holds an unknown code');
    this.drop(entry >> 8);
    return entry & 255;
  }

  /** A signed number of the given size class. */
  signed(size: number): number {
    if (size === 0) return 0;
    if (size >= 16) return 2 ** 15;
    const value = this.peek() >> (16 - size);
    this.drop(size);
    return value >> (size - 1) ? value : value - (1 << size) + 1;
  }

  /** Steps over a restart marker. */
  restart(): void {
    while (this.data[this.at] === 0xff) this.at++;
    this.at++;
    this.count = 0;
    this.padding = 0;
  }

  private peek(): number {
    const { data } = this;
    for (; this.count < 16; this.count += 8) {
      const byte = data[this.at];
      this.held <<= 8;
      if (byte < 0xff || data[this.at + 1] === 0) {
        this.held |= byte;
        this.at += byte === 0xff ? 2 : 1;
      } else this.padding += 8;
    }
    return (this.held >>> (this.count - 16)) & 0xffff;
  }

  private drop(bits: number): void {
    this.count -= bits;
    if (this.count < this.padding) throw new Error('its compressed image ends early');
  }
}

export interface Scan {
  reader: BitReader;
  /** Each channel in the scan, by its id, with its tables for differences and for the other frequencies. */
  parts: { id: number; dc: Codes; ac: Codes }[];
  predictor: number;
  /** Low bits that were left out. */
  shift: number;
  /** Pixels or blocks between restart markers. */
  interval: number;
}

function readTables(body: Uint8Array, tables: Map<number, Codes>): void {
  for (let at = 0; at < body.length; ) {
    const table = new Uint16Array(2 ** 16);
    tables.set(body[at], table);
    const counts = body.subarray(at + 1, at + 17);
    at += 17;
    let start = 0;
    for (const [index, count] of counts.entries()) {
      const span = 2 ** (15 - index);
      for (let i = 0; i < count; i++, start += span) table.fill(((index + 1) << 8) | body[at++], start, start + span);
    }
  }
}

/** The scans of a Huffman-coded JPEG, each with the tables then in force. */
export function* scansOf(bytes: Uint8Array): Generator<Scan, void> {
  const tables = new Map<number, Codes>();
  const table = (id: number): Codes => tables.get(id) ?? new Uint16Array(2 ** 16);
  let interval = Infinity;
  for (const { marker, body, data } of segmentsOf(bytes)) {
    if (marker === MARKERS.huffmanTables) readTables(body, tables);
    if (marker === MARKERS.restartInterval) interval = (body[0] << 8) | body[1] || Infinity;
    if (marker !== MARKERS.scan) continue;
    const parts = Array.from({ length: body[0] }, (_, i) => {
      const [id, both] = body.subarray(1 + 2 * i);
      return { id, dc: table(both >> 4), ac: table(0x10 | (both & 15)) };
    });
    const [predictor, , shift] = body.subarray(1 + 2 * parts.length);
    yield { reader: new BitReader(data), parts, predictor, shift: shift & 15, interval };
  }
}
