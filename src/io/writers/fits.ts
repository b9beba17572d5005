import { cardsOfPart, hasCdMatrix } from '../../field/coordinates/wcs-cards.ts';
import type { GridDescription } from '../../field/field.ts';
import type { FitsHeader } from '../../field/header.ts';
import { bytesOf, type SampleType, sampleBytes } from '../../field/samples.ts';
import { swapBytes } from '../arrays/convert.ts';
import { convertLength, unitNamed } from '../arrays/units.ts';
import { evenTimes, type TimeAxis } from './frames.ts';
import { encodeText } from './parts.ts';
import { convertRuns, type FileLayout, type SampleRuns } from './runs.ts';

const [RECORD, CARD] = [2880, 80];

/** FITS has unsigned bytes and signed wider integers. The other types are stored less this. */
const ZEROS: Partial<Record<SampleType, bigint>> = {
  int8: -128n,
  uint16: 2n ** 15n,
  uint32: 2n ** 31n,
  uint64: 2n ** 63n,
};

/** The units of length that FITS has, under its names. */
const UNITS = new Map([
  ['Å', 'Angstrom'],
  ...['pm', 'nm', 'um', 'mm', 'cm', 'dm', 'm', 'km'].map((unit): [string, string] => [unit, unit]),
]);

type Value = string | number | bigint | true;

function card(key: string, value: Value): string {
  const text =
    typeof value === 'string'
      ? `'${value
          .replace(/[^ -~]/g, '?')
          .replaceAll("'", "''")
          .padEnd(8)}'`
      : (value === true ? 'T' : String(value).toUpperCase()).padStart(20);
  return `${key.padEnd(8)}= ${text}`.padEnd(CARD);
}

/** The grid's own placement, as linear world coordinates. */
function cardsOfGrid({ origin, spacing, direction, unit }: GridDescription, rank: number): FitsHeader['cards'] {
  const cards: Record<string, string | number> = {};
  const known = UNITS.get(unitNamed(unit) ?? '');
  const metres = known ? undefined : convertLength(1, unit ?? '', 'm');
  const scale = metres ?? 1;
  for (let c = 0; c < rank; c++) {
    const n = c + 1;
    cards[`CTYPE${n}`] = 'XYZ'[c];
    if (known || metres) cards[`CUNIT${n}`] = known ?? 'm';
    cards[`CRPIX${n}`] = 1;
    cards[`CRVAL${n}`] = origin[c] * scale;
    cards[`CDELT${n}`] = spacing[c] * scale;
    for (let axis = 0; axis < rank; axis++) {
      const entry = (direction[axis][c] * spacing[axis]) / spacing[c];
      if (entry !== Number(axis === c)) cards[`PC${n}_${axis + 1}`] = entry;
    }
  }
  return cards;
}

/** The cards with axis `n` for time, in place of whatever they said of that axis. */
function withTime(cards: FitsHeader['cards'], n: number, frames: TimeAxis): FitsHeader['cards'] {
  const { start, step, since } = evenTimes(frames);
  const ofAxis = new RegExp(`^(C[A-Z]{3,4}${n}|(PC|CD|PV|PS)(${n}_\\d+)|(PC|CD)\\d+_${n})[A-Z]?$`);
  const isReplaced = (key: string): boolean => ofAxis.test(key) || (Boolean(since) && key.startsWith('MJDREF'));
  const kept = Object.entries(cards).filter(([key]) => !isReplaced(key));
  return {
    ...Object.fromEntries(kept.map(([key, value]) => [key, /^WCSAXES/.test(key) ? Math.max(n, +value) : value])),
    [`CTYPE${n}`]: since ? 'TIME' : 'FRAME',
    [`CRPIX${n}`]: 1,
    [`CRVAL${n}`]: start,
    [hasCdMatrix(cards) ? `CD${n}_${n}` : `CDELT${n}`]: step,
    ...(since && { [`CUNIT${n}`]: 's', DATEREF: since.replace(/Z$/, '') }),
  };
}

/** Time comes after three axes at least. A source's last axis gives way to it, if that is what its frames lie along. */
function timeAxisOf(rank: number, source: FitsHeader | undefined): number {
  const isOfFrames =
    rank > 3 && source && 'index' in source.axes[rank - 1] && source.cards[`CTYPE${rank}`] !== 'STOKES';
  return isOfFrames ? rank : Math.max(rank, 3) + 1;
}

/** One image. `areValues` says that the samples are the field's, so that its unit and its blank apply to them. */
export function encodeFits(
  grid: GridDescription,
  samples: SampleRuns,
  areValues: boolean,
  frames?: TimeAxis,
): FileLayout {
  const { dims, header } = grid;
  const { type } = samples;
  const source = header?.format === 'fits' ? header : undefined;
  const isImage = dims[2] === 1 && grid.direction[0][2] === 0 && grid.direction[1][2] === 0;
  const inSpace = source?.axes.map((own) => ('axis' in own ? dims[own.axis] : 1)) ?? dims.slice(0, isImage ? 2 : 3);
  const placed = source ? cardsOfPart(grid, source) : cardsOfGrid(grid, inSpace.length);
  const time = timeAxisOf(inSpace.length, source);
  const sizes = frames ? [...[...inSpace, 1, 1].slice(0, time - 1), frames.times.length] : inSpace;
  const { BUNIT, WCSAXES, ...world } = frames ? withTime(placed, time, frames) : placed;
  const [width, isFloat, zero] = [sampleBytes(type), type.startsWith('float'), ZEROS[type]];
  const blank = areValues && !isFloat ? grid.missingValues?.[0] : undefined;
  const cards: Record<string, Value | undefined> = {
    SIMPLE: true,
    BITPIX: (isFloat ? -8 : 8) * width,
    NAXIS: sizes.length,
    ...Object.fromEntries(sizes.map((size, axis) => [`NAXIS${axis + 1}`, size])),
    ...(zero && { BSCALE: 1, BZERO: zero }),
    BLANK: blank === undefined ? undefined : BigInt(blank) - (zero ?? 0n),
    BUNIT: areValues ? BUNIT : undefined,
    // It must come before the cards of the axes.
    WCSAXES,
    ...world,
  };
  const text = `${Object.entries(cards)
    .flatMap(([key, value]) => (value === undefined ? [] : card(key, value)))
    .join('')}END`;
  const stored = convertRuns(samples, type, (from, to) => {
    const bytes = bytesOf(to);
    bytes.set(bytesOf(from));
    swapBytes(to);
    if (zero) for (let at = 0; at < bytes.length; at += width) bytes[at] ^= 0x80;
  });
  const padding = (bytes: number): number => (RECORD - (bytes % RECORD)) % RECORD;
  return [
    encodeText(text.padEnd(text.length + padding(text.length))),
    stored,
    new Uint8Array(padding(samples.length * width)),
  ];
}
