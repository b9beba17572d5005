// The headers of a FITS file, and where their data lie.
import type { SampleType } from '../../field/samples.ts';
import { countOf } from '../arrays/crop.ts';
import { damaged, truncated } from '../reader.ts';
import { ascii, parseNumber } from '../text.ts';
import type { Source } from '../types.ts';

const [RECORD, CARD] = [2880, 80];
export const TYPES: Record<string, SampleType> = {
  8: 'uint8',
  16: 'int16',
  32: 'int32',
  64: 'int64',
  '-32': 'float32',
  '-64': 'float64',
};

/** A header and data unit. */
export interface FitsUnit {
  cards: Map<string, string>;
  /** The keys whose values are in quotes. */
  texts: Set<string>;
  sizes: number[];
  /** The first byte of its data. */
  offset: number;
}

export const numberIn = ({ cards }: Pick<FitsUnit, 'cards'>, key: string, otherwise: number): number =>
  parseNumber(cards.get(key) ?? '') ?? otherwise;

export function sizesIn(unit: Pick<FitsUnit, 'cards'>, key: 'NAXIS' | 'ZNAXIS'): number[] {
  const length = Math.min(999, numberIn(unit, key, 0));
  return Array.from({ length }, (_, axis) => numberIn(unit, `${key}${axis + 1}`, Number.NaN));
}

async function readUnit(source: Source, start: number): Promise<FitsUnit | undefined> {
  const cards = new Map<string, string>();
  const texts = new Set<string>();
  for (let at = start; ; at += RECORD) {
    const record = ascii(await source.read(at, at + RECORD));
    if (at === start && !/^(SIMPLE|XTENSION)/.test(record)) return undefined;
    if (record.length < RECORD || (record.includes('\0'.repeat(CARD), 0) && !/END {5}/.test(record))) {
      throw truncated(source.name, 'a FITS header has no END');
    }
    for (let card = 0; card < RECORD; card += CARD) {
      const key = record
        .slice(card, card + 8)
        .trim()
        .toUpperCase();
      if (key === 'END') {
        return { cards, texts, sizes: sizesIn({ cards }, 'NAXIS'), offset: at + RECORD };
      }
      const value = /^=\s*(?:'((?:[^']|'')*)'|([^/]*))/.exec(record.slice(card + 8, card + CARD));
      if (!value || cards.has(key)) continue;
      cards.set(key, (value[1]?.replaceAll("''", "'") ?? value[2]).trim());
      if (value[1] !== undefined) texts.add(key);
    }
  }
}

export async function readUnits(source: Source, enough: (units: FitsUnit[]) => boolean): Promise<FitsUnit[]> {
  const units: FitsUnit[] = [];
  for (let at = 0; at < source.size && !enough(units); ) {
    const unit = await readUnit(source, at);
    if (!unit) break;
    units.push(unit);
    const sizes = unit.cards.get('GROUPS') === 'T' ? unit.sizes.slice(1) : unit.sizes;
    const values =
      numberIn(unit, 'GCOUNT', 1) * (numberIn(unit, 'PCOUNT', 0) + (sizes.length > 0 ? countOf(sizes) : 0));
    const bytes = (values * Math.abs(numberIn(unit, 'BITPIX', 8))) / 8;
    if (!(bytes >= 0)) throw damaged(source.name, 'a FITS header gives an impossible size');
    at = unit.offset + Math.ceil(bytes / RECORD) * RECORD;
  }
  return units;
}
