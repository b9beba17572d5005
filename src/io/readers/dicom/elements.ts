import type { InputError } from '../../../field/errors.ts';
import { inflatedSource } from '../../codecs/inflate.ts';
import { damaged, truncated } from '../../reader.ts';
import { sliceSource, viewOf, WHOLE_FILE_LIMIT } from '../../sources/source.ts';
import { ascii, decodeText } from '../../text.ts';
import type { Source } from '../../types.ts';

const VALUES = {
  storageClass: 0x0002_0002,
  transferSyntax: 0x0002_0010,
  imageType: 0x0008_0008,
  instanceUid: 0x0008_0018,
  studyDate: 0x0008_0020,
  seriesDate: 0x0008_0021,
  acquisitionDate: 0x0008_0022,
  acquisitionTime: 0x0008_0032,
  modality: 0x0008_0060,
  seriesDescription: 0x0008_103e,
  sliceThickness: 0x0018_0050,
  echoNumber: 0x0018_0086,
  spacingBetweenSlices: 0x0018_0088,
  triggerTime: 0x0018_1060,
  imagerPixelSpacing: 0x0018_1164,
  seriesUid: 0x0020_000e,
  seriesNumber: 0x0020_0011,
  acquisitionNumber: 0x0020_0012,
  instanceNumber: 0x0020_0013,
  position: 0x0020_0032,
  orientation: 0x0020_0037,
  temporalPosition: 0x0020_0100,
  temporalIndex: 0x0020_9128,
  frameAcquisitionNumber: 0x0020_9156,
  dimensionIndices: 0x0020_9157,
  channels: 0x0028_0002,
  photometric: 0x0028_0004,
  planar: 0x0028_0006,
  frameCount: 0x0028_0008,
  rows: 0x0028_0010,
  columns: 0x0028_0011,
  pixelSpacing: 0x0028_0030,
  bitsAllocated: 0x0028_0100,
  bitsStored: 0x0028_0101,
  signed: 0x0028_0103,
  padding: 0x0028_0120,
  paddingLimit: 0x0028_0121,
  intercept: 0x0028_1052,
  slope: 0x0028_1053,
  paletteDescriptor: 0x0028_1101,
  red: 0x0028_1201,
  green: 0x0028_1202,
  blue: 0x0028_1203,
  lutDescriptor: 0x0028_3002,
  lutData: 0x0028_3006,
  frameReferenceTime: 0x0054_1300,
  frameOffsets: 0x3004_000c,
  doseScaling: 0x3004_000e,
};

const SEQUENCES = {
  frameContent: 0x0020_9111,
  planePosition: 0x0020_9113,
  planeOrientation: 0x0020_9116,
  modalityLut: 0x0028_3000,
  pixelMeasures: 0x0028_9110,
  valueTransformation: 0x0028_9145,
  detectors: 0x0054_0022,
  sharedGroups: 0x5200_9229,
  perFrameGroups: 0x5200_9230,
};

export type ValueName = keyof typeof VALUES;
export type SequenceName = keyof typeof SEQUENCES;

const WANTED_VALUES = new Set(Object.values(VALUES));
const WANTED_SEQUENCES = new Set(Object.values(SEQUENCES));
const [FLOAT_PIXELS, DOUBLE_PIXELS, PIXELS] = [0x7fe0_0008, 0x7fe0_0009, 0x7fe0_0010];
const [ITEM_END, SEQUENCE_END] = [0xfffe_e00d, 0xfffe_e0dd];
export const UNDEFINED_LENGTH = 0xffff_ffff;
const LONG_FORM = /^(O[BDFLVW]|S[QV]|U[CNRTV])$/;
const DEEPEST = 64;
const FIRST_READ = 2 ** 14;
const [BIG_ENDIAN, DEFLATED] = ['1.2.840.10008.1.2.2', '1.2.840.10008.1.2.1.99'];

/** The elements that matter here, of a file or of an item in a sequence. */
export class DataSet {
  readonly values = new Map<number, Uint8Array>();
  readonly sequences = new Map<number, DataSet[]>();

  constructor(readonly little: boolean) {}

  text(name: ValueName): string {
    const bytes = this.values.get(VALUES[name]);
    return bytes ? decodeText(bytes).replaceAll('\0', '').trim() : '';
  }

  /** Numbers that are stored as text; none if any is not a number. Some writers use their country's decimal comma. */
  numbers(name: ValueName): number[] {
    const numbers = this.text(name)
      .split('\\')
      .map((word) => Number.parseFloat(word.replace(',', '.')));
    return numbers.every(Number.isFinite) ? numbers : [];
  }

  /** Numbers that are stored as 16-bit words. */
  words(name: ValueName): number[] {
    const view = viewOf(this.values.get(VALUES[name]) ?? new Uint8Array());
    return Array.from({ length: view.byteLength / 2 }, (_, i) => view.getUint16(2 * i, this.little));
  }

  /** Numbers that are stored as 32-bit words. */
  longs(name: ValueName): number[] {
    const view = viewOf(this.values.get(VALUES[name]) ?? new Uint8Array());
    return Array.from({ length: view.byteLength / 4 }, (_, i) => view.getUint32(4 * i, this.little));
  }

  items(name: SequenceName): DataSet[] {
    return this.sequences.get(SEQUENCES[name]) ?? [];
  }
}

interface Element {
  tag: number;
  /** The value representation, or nothing where it is implicit. */
  vr: string;
  length: number;
}

/** Parses the first bytes of a file. Where they end too soon, its methods throw a RangeError. */
class Parser {
  private readonly view: DataView;

  constructor(
    private readonly file: string,
    private readonly bytes: Uint8Array,
    public at: number,
  ) {
    this.view = viewOf(bytes);
  }

  /** Reads elements up to `end`, the end of an item, or the first one that `stop` picks, which is returned. */
  fill(
    set: DataSet,
    end: number,
    stop: (tag: number) => boolean,
    mayBeExplicit = true,
    depth = 0,
  ): Element | undefined {
    if (depth > DEEPEST) throw damaged(this.file, 'its DICOM sequences are nested without end');
    // Some files are not written as their transfer syntax says.
    const explicit = mayBeExplicit && this.vrAt(this.at + 4) !== '';
    while (this.at < end) {
      const start = this.at;
      const element = this.element(set.little, explicit);
      const { tag, vr, length } = element;
      if (tag === ITEM_END && depth > 0) return undefined;
      if (stop(tag)) {
        this.at = start;
        return element;
      }
      if (WANTED_SEQUENCES.has(tag) || length === UNDEFINED_LENGTH) {
        set.sequences.set(tag, this.items(element, set.little || vr === 'UN', explicit && vr !== 'UN', depth));
      } else {
        this.skip(length);
        // A copy, so that the rest of the bytes can be freed.
        if (WANTED_VALUES.has(tag)) set.values.set(tag, new Uint8Array(this.bytes.subarray(this.at - length, this.at)));
      }
    }
    return undefined;
  }

  private items({ tag, length }: Element, little: boolean, explicit: boolean, depth: number): DataSet[] {
    const items: DataSet[] = [];
    for (const end = this.endOf(length); this.at < end; ) {
      const item = this.element(little, false);
      if (item.tag === SEQUENCE_END) break;
      if (WANTED_SEQUENCES.has(tag) || item.length === UNDEFINED_LENGTH) {
        const set = new DataSet(little);
        this.fill(set, this.endOf(item.length), () => false, explicit, depth + 1);
        if (WANTED_SEQUENCES.has(tag)) items.push(set);
      } else this.skip(item.length);
    }
    return items;
  }

  private element(little: boolean, explicit: boolean): Element {
    const { view, at } = this;
    const tag = view.getUint16(at, little) * 2 ** 16 + view.getUint16(at + 2, little);
    const vr = explicit && tag < ITEM_END ? this.vrAt(at + 4) : '';
    this.at += LONG_FORM.test(vr) ? 12 : 8;
    const isShort = vr !== '' && this.at === at + 8;
    return { tag, vr, length: isShort ? view.getUint16(at + 6, little) : view.getUint32(this.at - 4, little) };
  }

  private vrAt(at: number): string {
    const vr = ascii(this.bytes, at, at + 2);
    return /^[A-Z]{2}$/.test(vr) ? vr : '';
  }

  private endOf(length: number): number {
    return length === UNDEFINED_LENGTH ? Infinity : this.at + length;
  }

  private skip(length: number): void {
    this.at += length;
    if (this.at > this.bytes.length) throw new RangeError('The bytes end within an element.');
  }
}

export const cutShort = ({ name }: Source): InputError => truncated(name, 'it ends before its pixels');

/** Reads elements from `start` until `stop` picks one, fetching little more of the file than that takes. */
async function readUntil(
  source: Source,
  start: number,
  little: boolean,
  stop: (tag: number) => boolean,
): Promise<{ set: DataSet; at: number; next?: Element }> {
  for (let length = FIRST_READ; length < WHOLE_FILE_LIMIT / 4; length *= 4) {
    const bytes = await source.read(0, length);
    const isAll = bytes.length < length;
    const [set, parser] = [new DataSet(little), new Parser(source.name, bytes, start)];
    try {
      const next = parser.fill(set, bytes.length, stop);
      if (next || isAll) return { set, at: parser.at, next };
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      if (isAll) break;
    }
  }
  throw cutShort(source);
}

export interface DicomFile {
  /** Inflated, where the transfer syntax is the deflated one. */
  source: Source;
  syntax: string;
  /** The id of the kind of thing that it holds, such as a CT image or a report. */
  storageClass: string;
  set: DataSet;
  pixels?: { start: number; length: number; vr: string; float: boolean };
}

/** Reads a file as far as its pixels. */
export async function readHeader(stored: Source): Promise<DicomFile> {
  // Most headers fit in the first read, which is worth keeping where the file must be unpacked for each.
  const first = await stored.read(0, FIRST_READ);
  const held: Source = {
    ...stored,
    read: async (from, to) => (to <= FIRST_READ ? first.subarray(from, to) : stored.read(from, to)),
  };
  const start = ascii(first, 128, 132) === 'DICM' ? 132 : 0;
  const meta = await readUntil(held, start, true, (tag) => tag >>> 16 !== 2);
  if (!meta.next) throw cutShort(stored);
  const syntax = meta.set.text('transferSyntax');
  const source = syntax === DEFLATED ? inflatedSource(sliceSource(stored, meta.at), { bare: true }) : stored;
  const [body, bodyStart] = syntax === DEFLATED ? [source, 0] : [held, meta.at];
  const isPixels = (tag: number): boolean => tag === PIXELS || tag === FLOAT_PIXELS || tag === DOUBLE_PIXELS;
  const { set, at, next } = await readUntil(body, bodyStart, syntax !== BIG_ENDIAN, isPixels);
  const pixels = next && { ...next, start: at + (LONG_FORM.test(next.vr) ? 12 : 8), float: next.tag !== PIXELS };
  return { source, syntax, storageClass: meta.set.text('storageClass'), set, pixels };
}
