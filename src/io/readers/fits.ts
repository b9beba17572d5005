import { readWcs } from '../../field/coordinates/wcs.ts';
import { isKeptCard } from '../../field/coordinates/wcs-cards.ts';
import { InputError } from '../../field/errors.ts';
import type { FitsHeader } from '../../field/header.ts';
import type { SampleType } from '../../field/samples.ts';
import { checkSizes, countOf } from '../arrays/crop.ts';
import { perAxis } from '../arrays/geometry.ts';
import { storedArray, storedBytes } from '../arrays/stored-array.ts';
import { chooseArray, chooseFrame, damaged, type Reader, truncated, unsupported } from '../reader.ts';
import { ascii, parseNumber } from '../text.ts';
import type { Source } from '../types.ts';

const [RECORD, CARD] = [2880, 80];
const TYPES: Record<string, SampleType> = {
  8: 'uint8',
  16: 'int16',
  32: 'int32',
  64: 'int64',
  '-32': 'float32',
  '-64': 'float64',
};

/** A header and data unit. */
interface Unit {
  cards: Map<string, string>;
  /** The keys whose values are in quotes. */
  texts: Set<string>;
  sizes: number[];
  /** The first byte of its data. */
  offset: number;
}

const numberIn = ({ cards }: Pick<Unit, 'cards'>, key: string, otherwise: number): number =>
  parseNumber(cards.get(key) ?? '') ?? otherwise;

async function readUnit(source: Source, start: number): Promise<Unit | undefined> {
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
        const length = Math.min(999, numberIn({ cards }, 'NAXIS', 0));
        const sizes = Array.from({ length }, (_, axis) => numberIn({ cards }, `NAXIS${axis + 1}`, Number.NaN));
        return { cards, texts, sizes, offset: at + RECORD };
      }
      const value = /^=\s*(?:'((?:[^']|'')*)'|([^/]*))/.exec(record.slice(card + 8, card + CARD));
      if (!value || cards.has(key)) continue;
      cards.set(key, (value[1]?.replaceAll("''", "'") ?? value[2]).trim());
      if (value[1] !== undefined) texts.add(key);
    }
  }
}

async function readUnits(source: Source, enough: (units: Unit[]) => boolean): Promise<Unit[]> {
  const units: Unit[] = [];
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

/** A matrix's keys may be in a draft's spelling, as in PC001002 and PC01_02. */
function keptCards({ cards, texts }: Unit): FitsHeader['cards'] {
  const kept: Record<string, string | number> = {};
  for (const [stated, text] of cards) {
    const key = stated.replace(/^(PC|CD)(?:00|0?)(\d)(?:00|_0?)(\d)$/, '$1$2_$3');
    const value = texts.has(stated) ? text : parseNumber(text);
    if (isKeptCard(key) && (typeof value === 'string' || Number.isFinite(value))) kept[key] = value as string | number;
  }
  return kept;
}

const isImage = ({ cards, sizes }: Unit): boolean =>
  /^(IMAGE|IUEIMAGE)$/.test(cards.get('XTENSION') ?? 'IMAGE') && sizes.length > 0 && !sizes.includes(0);

export const read: Reader = async (source, context) => {
  const file = source.name;
  // Listing every unit of a compressed stream would unpack all of it twice.
  const firstWillDo = source.claimedSize !== undefined && context.array === undefined;
  const units = await readUnits(source, (found) => firstWillDo && found.some(isImage));
  const images = units.filter(isImage);
  if (images.length === 0) {
    if (units.some(({ cards }) => cards.get('ZIMAGE') === 'T')) {
      throw unsupported(file, 'a tile-compressed FITS image', 'Unpack it with funpack');
    }
    throw new InputError(
      file,
      'this FITS file holds no image, only tables or headers',
      'Open one that holds an image or a cube',
    );
  }
  const stated = images.map(({ cards }) => cards.get('EXTNAME'));
  const names = images.map((unit, index) => {
    const name = stated[index];
    return name && stated.indexOf(name) === index ? name : `HDU ${units.indexOf(unit)}`;
  });
  const array = chooseArray(file, names, context.array);
  const unit = images[array.index];

  const type = TYPES[numberIn(unit, 'BITPIX', 0)];
  if (!type) throw damaged(file, 'its BITPIX is not that of any sample type');
  checkSizes(file, unit.sizes);
  const own = unit.sizes.map((_, axis) => axis);
  // Radio cubes often keep a Stokes axis of length 1 ahead of the spectral one.
  while (own.length > 3 && unit.sizes[own[2]] === 1) own.splice(2, 1);
  const sizes = own.map((axis) => unit.sizes[axis]);
  const dims = perAxis((axis) => sizes[axis] ?? 1);
  const { frame, choices } = chooseFrame(file, countOf(sizes.slice(3)), context.frame);
  const axes = unit.sizes.map((size, axis) => {
    const place = own.indexOf(axis);
    if (place < 0) return { index: 0 };
    return place < 3 ? { axis: place } : { index: Math.floor(frame / countOf(sizes.slice(3, place))) % size };
  });
  const header: FitsHeader = { format: 'fits', cards: keptCards(unit), axes };
  const offset = unit.offset + frame * countOf(dims) * storedBytes(type);
  const scale = { slope: numberIn(unit, 'BSCALE', 1) || 1, intercept: numberIn(unit, 'BZERO', 0) };
  const blank = unit.cards.get('BLANK') ?? '';
  const missingValues = /^[+-]?\d+$/.test(blank) && !type.startsWith('float') ? [BigInt(blank)] : [];
  const grid = storedArray(
    source,
    { dims, type, offset, bigEndian: true, scale, missingValues, geometry: { header } },
    context,
  );
  return {
    field: { ...grid, array: stated[array.index] },
    choices: { ...array.choices, ...choices },
    notes: readWcs(header).notes,
  };
};
