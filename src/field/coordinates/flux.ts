// From the unit of a FITS file's samples to janskys.
import type { GridDescription } from '../field.ts';
import { keptPart } from '../header.ts';
import { readWcs } from './wcs.ts';

const STERADIANS = (Math.PI / 180) ** 2;
/** 2k/c², in Jy per steradian, kelvin and Hz². */
const RAYLEIGH_JEANS = (2 * 1.380649e-23 * 1e26) / 299792458 ** 2;

const PREFIXES: Record<string, number> = { '': 1, n: 1e-9, u: 1e-6, µ: 1e-6, m: 1e-3, k: 1e3, M: 1e6 };
/** In square degrees. */
const AREAS: Record<string, number> = { sr: 1 / STERADIANS, deg2: 1, arcmin2: 60 ** -2, arcsec2: 3600 ** -2 };

/**
 * From the square degrees that a sample covers to the janskys that a value of 1 there stands for. Undefined where the
 * header does not tell. Kelvins are taken as the main beam's brightness temperature at the rest frequency.
 */
export function janskysPerSample(grid: GridDescription): ((area: number) => number) | undefined {
  const { header } = grid;
  if (header?.format !== 'fits') return undefined;
  const { cards } = header;
  // Such as "mJy/beam", "Jy beam-1" and "K (Tmb)".
  const unit = String(cards.BUNIT ?? '').replace(/\(.*\)|[\s.*^]/g, '');
  const [, prefix, base, over, times] = /^([nuµmk]?)(Jy|K)(?:\/(\w+)|([a-z]+-[12]))?$/i.exec(unit) ?? [];
  const scale = PREFIXES[prefix];
  if (!scale) return undefined;
  const per = (over ?? times?.replace(/-1$|-/, '') ?? '').toLowerCase();
  // A sample that was kept stands for those that downsampling left out.
  const { steps } = keptPart(grid);
  const pixels = steps[0] * steps[1] * steps[2];
  const isKelvin = base.toUpperCase() === 'K';
  if (!isKelvin && /^(pix|pixel)?$/.test(per)) return () => scale * pixels;

  const beam = (Math.PI / (4 * Math.LN2)) * Number(cards.BMAJ) * Number(cards.BMIN ?? cards.BMAJ);
  const frequency = Number(cards.RESTFRQ ?? cards.RESTFREQ);
  const ofKelvin = per ? Number.NaN : RAYLEIGH_JEANS * frequency ** 2 * STERADIANS;
  const density = scale * (isKelvin ? ofKelvin : 1 / (per === 'beam' ? beam : AREAS[per]));
  if (!(density > 0 && density < Infinity) || !readWcs(header).sky) return undefined;
  const channels = pixels / Math.max(...steps) ** 2;
  return (area) => density * area * channels;
}
