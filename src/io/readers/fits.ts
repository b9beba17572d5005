import { readWcs } from '../../field/coordinates/wcs.ts';
import { isKeptCard } from '../../field/coordinates/wcs-cards.ts';
import { InputError } from '../../field/errors.ts';
import type { FitsHeader } from '../../field/header.ts';
import { stridesOf } from '../arrays/axes.ts';
import { readChunks } from '../arrays/chunks.ts';
import { type Cropping, checkSizes, countOf } from '../arrays/crop.ts';
import { perAxis } from '../arrays/geometry.ts';
import { rescaledGrid } from '../arrays/rescale.ts';
import { storedArray, storedBytes } from '../arrays/stored-array.ts';
import { type StoredGrid, storedGrid } from '../arrays/stored-grid.ts';
import { chooseArray, chooseFrame, damaged, type Reader } from '../reader.ts';
import { parseNumber } from '../text.ts';
import type { WatchedReadOptions } from '../types.ts';
import { openTiles } from './fits-tiles.ts';
import { type FitsUnit, numberIn, readUnits, sizesIn, TYPES } from './fits-units.ts';

/** A matrix's keys may be in a draft's spelling, as in PC001002 and PC01_02. */
function keptCards({ cards, texts }: FitsUnit): FitsHeader['cards'] {
  const kept: Record<string, string | number> = {};
  for (const [stated, text] of cards) {
    const key = stated.replace(/^(PC|CD)(?:00|0?)(\d)(?:00|_0?)(\d)$/, '$1$2_$3');
    const value = texts.has(stated) ? text : parseNumber(text);
    if (isKeptCard(key) && (typeof value === 'string' || Number.isFinite(value))) kept[key] = value as string | number;
  }
  return kept;
}

const isTiled = ({ cards }: FitsUnit): boolean => cards.get('XTENSION') === 'BINTABLE' && cards.get('ZIMAGE') === 'T';

/** Of the image that a unit holds; none for a table. */
function imageSizes(unit: FitsUnit): number[] {
  if (isTiled(unit)) return sizesIn(unit, 'ZNAXIS');
  return /^(IMAGE|IUEIMAGE)$/.test(unit.cards.get('XTENSION') ?? 'IMAGE') ? unit.sizes : [];
}

const isImage = (unit: FitsUnit): boolean => imageSizes(unit).length > 0 && !imageSizes(unit).includes(0);

const typeOfAxis = ({ cards }: FitsUnit, axis: number): string => cards.get(`CTYPE${axis + 1}`)?.toUpperCase() ?? '';

/** The axis that is z, or -1. Polarisations are no depth, wherever they stand, and nor is time after the third. */
function depthAxis(unit: FitsUnit, sizes: number[]): number {
  const later = [...sizes.keys()].slice(2);
  const able = later.filter((axis) => !(axis > 2 ? /^(STOKES|TIME|FRAME)$/ : /^STOKES$/).test(typeOfAxis(unit, axis)));
  return able.find((axis) => sizes[axis] > 1) ?? able.at(-1) ?? later.find((axis) => sizes[axis] === 1) ?? -1;
}

export const read: Reader = async (source, context: WatchedReadOptions) => {
  const file = source.name;
  // Listing every unit of a compressed stream would unpack all of it twice.
  const firstWillDo = source.claimedSize !== undefined && context.array === undefined;
  const units = await readUnits(source, (found) => firstWillDo && found.some(isImage));
  const images = units.filter(isImage);
  if (images.length === 0) {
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

  const type = TYPES[numberIn(unit, isTiled(unit) ? 'ZBITPIX' : 'BITPIX', 0)];
  if (!type) throw damaged(file, 'its BITPIX is not that of any sample type');
  const sizes = imageSizes(unit);
  checkSizes(file, sizes);
  const along = [0, sizes.length > 1 ? 1 : -1, depthAxis(unit, sizes)];
  const dims = perAxis((axis) => sizes[along[axis]] ?? 1);
  const inTime = sizes.map((size, axis) => (along.includes(axis) ? 1 : size));
  const { frame, choices } = chooseFrame(file, countOf(inTime), context.frame);
  const scale = { slope: numberIn(unit, 'BSCALE', 1) || 1, intercept: numberIn(unit, 'BZERO', 0) };
  const blank = unit.cards.get('BLANK') ?? unit.cards.get('ZBLANK') ?? '';
  const missingValues = /^[+-]?\d+$/.test(blank) && !type.startsWith('float') ? [BigInt(blank)] : [];
  const tiles = isTiled(unit) ? await openTiles(source, unit, sizes, type) : undefined;
  const cards = keptCards(unit);

  function gridAt(time: number): StoredGrid {
    const corner = stridesOf(inTime, true).map((stride, axis) => Math.floor(time / stride) % inTime[axis]);
    const axes = corner.map((index, own) => (along.includes(own) ? { axis: along.indexOf(own) } : { index }));
    const geometry = { header: { format: 'fits', cards, axes } satisfies FitsHeader };
    if (!tiles) {
      const own = stridesOf(sizes, true);
      const offset = unit.offset + storedBytes(type) * corner.reduce((sum, index, axis) => sum + index * own[axis], 0);
      const strides = perAxis((axis) => own[along[axis]] ?? countOf(dims));
      const stored = { dims, type, offset, strides, bigEndian: true, scale, missingValues, geometry };
      return storedArray(source, stored, context);
    }
    const read: StoredGrid['read'] = ({ start, dims, step, shared }: Cropping) => {
      const spans = axes.map(({ axis, index }) =>
        axis === undefined ? { start: index, count: 1, step } : { start: start[axis], count: dims[axis], step },
      );
      return readChunks(tiles, spans, along, { signal: context.signal, onProgress: context.onChunks, shared });
    };
    const access = tiles.chunk[0] < dims[0] ? 'boxes' : 'slabs';
    const grid = storedGrid(file, dims, { type: tiles.type, access, read }, geometry);
    return rescaledGrid({ ...grid, missingValues }, scale);
  }
  const grid = gridAt(frame);
  const hasStokes = inTime.some((size, axis) => size > 1 && typeOfAxis(unit, axis) === 'STOKES');
  return {
    field: { ...grid, array: stated[array.index] },
    atFrame: gridAt,
    choices: { ...array.choices, ...choices },
    notes: [...(hasStokes ? ['Its Stokes parameters are frames.'] : []), ...readWcs(grid.header as FitsHeader).notes],
  };
};
