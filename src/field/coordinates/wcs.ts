// What a FITS header says about the sky and the spectrum at each pixel.
import type { FitsHeader } from '../header.ts';
import { type Angles, PROJECTIONS, rotationTo } from './projections.ts';
import { hasCdMatrix } from './wcs-cards.ts';

/** An index, from 0, along each of the file's axes. It need not be whole. */
export type Pixel = readonly number[];

export interface Wcs {
  /** `frame` is such as "ICRS" or "Galactic", and `labels` such as "RA" and "Dec". */
  sky?: { frame: string; labels: [string, string]; at(pixel: Pixel): Angles };
  spectral?: { unit: string; at(pixel: Pixel): number };
  /** About the axes whose coordinates cannot be given. */
  notes: string[];
}

const DEGREES_IN = new Map(Object.entries({ arcmin: 1 / 60, arcsec: 1 / 3600, mas: 1 / 3600e3, rad: 180 / Math.PI }));
const FRAMES = new Map(Object.entries({ G: 'Galactic', E: 'Ecliptic', S: 'Supergalactic', HP: 'Helioprojective' }));

/** The kinds of spectral axis, each with the unit that it has if the header names none. */
const SPECTRAL_UNITS: [RegExp, string][] = [
  [/^FREQ/, 'Hz'],
  [/^(VRAD|VOPT|VELO|FELO)/, 'm/s'],
  [/^(WAVE|AWAV|LAMBDA)/, 'm'],
  [/^ENER/, 'J'],
  [/^WAVN/, '1/m'],
  [/^(ZOPT|BETA)/, ''],
];
const LIGHT_SPEED = 299792458;

/** Axes count from 1 here, as in the cards' keys. A header may describe more of them than its image has. */
const AXES = [1, 2, 3, 4, 5, 6, 7, 8, 9];

class Cards {
  constructor(readonly all: FitsHeader['cards']) {}

  text = (key: string): string => String(this.all[key] ?? '');

  number(key: string): number | undefined {
    const number = Number(this.all[key]);
    return Number.isFinite(number) ? number : undefined;
  }

  type = (axis: number): string => this.text(`CTYPE${axis}`).toUpperCase();

  find = (types: RegExp): number | undefined => AXES.find((axis) => types.test(this.type(axis)));

  has = (keys: RegExp): boolean => Object.keys(this.all).some((key) => keys.test(key));
}

/** How far a world axis moves for a pixel along each axis. The old CROTA turns the `sky` axes. */
function rowOf(cards: Cards, i: number, sky?: [number, number]): number[] {
  const delta = (axis: number): number => cards.number(`CDELT${axis}`) ?? 1;
  const hasPc = cards.has(/^PC\d+_\d+$/);
  if (!hasPc && hasCdMatrix(cards.all)) {
    const row = AXES.map((j) => cards.number(`CD${i}_${j}`) ?? 0);
    return row.some(Boolean) ? row : AXES.map((j) => Number(i === j));
  }
  if (hasPc || !sky) return AXES.map((j) => delta(i) * (cards.number(`PC${i}_${j}`) ?? Number(i === j)));
  const turn = ((cards.number(`CROTA${sky[1]}`) ?? 0) * Math.PI) / 180;
  const across = i === sky[0] ? -Math.sin(turn) : Math.sin(turn);
  return AXES.map((j) => (sky.includes(j) ? delta(j) * (i === j ? Math.cos(turn) : across) : 0));
}

/** From the reference pixel to another, with the Simple Imaging Polynomial's distortion undone. */
function offsetsOf(cards: Cards): (pixel: Pixel) => number[] {
  const reference = AXES.map((axis) => (cards.number(`CRPIX${axis}`) ?? 0) - 1);
  const terms = Object.keys(cards.all).flatMap((key) => {
    const [, letter, p, q] = /^([AB])_(\d+)_(\d+)$/.exec(key) ?? [];
    return letter ? { axis: 'AB'.indexOf(letter), p: Number(p), q: Number(q), factor: cards.number(key) ?? 0 } : [];
  });
  return (pixel) => {
    const offsets = reference.map((index, axis) => (pixel[axis] ?? 0) - index);
    const [u, v] = offsets;
    for (const { axis, p, q, factor } of terms) offsets[axis] += factor * u ** p * v ** q;
    return offsets;
  };
}

/** A world axis's distance from its reference value, before any projection. */
function linearPart(cards: Cards, axis: number, sky?: [number, number]): (pixel: Pixel) => number {
  const [row, offsets] = [rowOf(cards, axis, sky), offsetsOf(cards)];
  return (pixel) => offsets(pixel).reduce((sum, offset, j) => sum + row[j] * offset, 0);
}

function frameOf(cards: Cards, type: string): string {
  const letters = /^(.)LON|^(..)LN/.exec(type)?.slice(1).join('');
  if (letters) return FRAMES.get(letters) ?? type.slice(0, 4);
  const equinox = cards.number('EQUINOX') ?? cards.number('EPOCH');
  const implied = equinox === undefined ? 'ICRS' : equinox < 1984 ? 'FK4' : 'FK5';
  return cards.text('RADESYS') || cards.text('RADECSYS') || implied;
}

/** The sky's coordinates, or a note on why there are none. */
function readSky(cards: Cards): Wcs['sky'] | string {
  const [lon, lat] = [cards.find(/^(RA(-|$)|.LON(-|$)|..LN(-|$))/), cards.find(/^(DEC|.LAT|..LT)(-|$)/)];
  if (!lon || !lat) return undefined;
  const type = cards.type(lon);
  const code = type.slice(4).replace(/^-|-SIP$/g, '');
  const degrees = (axis: number): number => DEGREES_IN.get(cards.text(`CUNIT${axis}`).toLowerCase()) ?? 1;
  const centre = [lon, lat].map((axis) => (cards.number(`CRVAL${axis}`) ?? 0) * degrees(axis)) as Angles;
  // Two names from AIPS: NCP is a slanted SIN, and GLS is an SFL that is shifted along y and not turned.
  const projection = PROJECTIONS.get(code === 'NCP' ? 'SIN' : code === 'GLS' ? 'SFL' : code);
  const shift = code === 'GLS' ? centre[1] : 0;
  const slant = [0, 0, 1 / Math.tan((centre[1] * Math.PI) / 180)];
  const parameter = (number: number): number | undefined =>
    code === 'NCP' ? slant[number] : cards.number(`PV${lat}_${number}`);
  const refused = (what: string): string => `No sky positions are given, since ${what}. Positions are in pixels.`;
  if (!projection) {
    const known = [...PROJECTIONS.keys()].join(', ');
    return refused(code ? `the projection ${code} is not one of ${known}` : 'the header names no projection');
  }
  const [phi, theta] = [cards.number(`PV${lon}_1`) ?? 0, cards.number(`PV${lon}_2`) ?? projection.reference];
  if (phi !== 0 || theta !== projection.reference || (code === 'TAN' && parameter(1)))
    return refused(`its PV cards distort or shift the projection ${code}`);
  const rotate = rotationTo(
    [centre[0], centre[1] - shift],
    projection,
    cards.number(`PV${lon}_3`) ?? cards.number('LONPOLE'),
    cards.number(`PV${lon}_4`) ?? cards.number('LATPOLE'),
  );
  const [x, y] = [lon, lat].map((axis) => linearPart(cards, axis, [lon, lat]));
  const [xScale, yScale] = [lon, lat].map(degrees);
  return {
    frame: frameOf(cards, type),
    labels: /^RA(-|$)/.test(type) ? ['RA', 'Dec'] : type.startsWith('GLON') ? ['GLON', 'GLAT'] : ['lon', 'lat'],
    at: (pixel: Pixel) => rotate(projection.invert(x(pixel) * xScale, y(pixel) * yScale + shift, parameter)),
  };
}

/** The spectral coordinate, or a note on why there is none. */
function readSpectral(cards: Cards): Wcs['spectral'] | string {
  const unitOf = (axis: number): string | undefined =>
    SPECTRAL_UNITS.find(([types]) => types.test(cards.type(axis)))?.[1];
  const axis = AXES.find((candidate) => unitOf(candidate) !== undefined);
  if (!axis) return undefined;
  const [type, unit] = [cards.type(axis), cards.text(`CUNIT${axis}`) || (unitOf(axis) as string)];
  const [reference, linear] = [cards.number(`CRVAL${axis}`) ?? 0, linearPart(cards, axis)];
  if (type.endsWith('-LOG')) return { unit, at: (pixel: Pixel) => reference * Math.exp(linear(pixel) / reference) };
  if (/^(FELO|(WAVE|VOPT|ZOPT)-F2W|FREQ-W2F)/.test(type)) {
    // The steps are even in the reciprocal of a quantity, which is the coordinate plus `shift`.
    const speed = LIGHT_SPEED / (/^km/i.test(unit) ? 1000 : 1);
    const shift = /^(FELO|VOPT)/.test(type) ? speed : Number(type.startsWith('ZOPT'));
    return { unit, at: (pixel: Pixel) => reference + linear(pixel) / (1 - linear(pixel) / (reference + shift)) };
  }
  if (/-(.2.|TAB|GR[IA])$/.test(type))
    return `No spectral coordinate is given, since an axis of type ${type} is not supported.`;
  return { unit, at: (pixel: Pixel) => reference + linear(pixel) };
}

export function readWcs(header: FitsHeader): Wcs {
  const cards = new Cards(header.cards);
  const [sky, spectral] = [readSky(cards), readSpectral(cards)];
  return {
    sky: typeof sky === 'object' ? sky : undefined,
    spectral: typeof spectral === 'object' ? spectral : undefined,
    notes: [sky, spectral].filter((found) => typeof found === 'string'),
  };
}
