// The cards of a FITS header that give world coordinates. A letter after a key marks an alternative system.
import type { GridDescription } from '../field.ts';
import { type FitsHeader, type Header, keptPart } from '../header.ts';

type Cards = FitsHeader['cards'];

const KEPT = [
  /^(C(TYPE|UNIT|RVAL|RPIX|DELT|ROTA|NAME)\d+|(PC|CD|PV|PS)\d+_\d+)[A-Z]?$/,
  /^(WCSAXES|WCSNAME|LONPOLE|LATPOLE|RADESYS|EQUINOX|RESTFRQ|RESTWAV|SPECSYS|SSYSOBS|VELOSYS|ZSOURCE|SSYSSRC)[A-Z]?$/,
  /^[AB]P?_(ORDER|\d+_\d+)$/,
  /^(RADECSYS|EPOCH|RESTFREQ|VELREF|DATE-OBS|MJD-OBS|DATEREF|MJDREF[IF]?|TIMESYS|OBSGEO-[XYZBLH])$/,
  /^(OBJECT|TELESCOP|INSTRUME|BUNIT|BMAJ|BMIN|BPA)$/,
];

/** Whether a card still holds for a result: it gives world coordinates, or describes the observation. */
export const isKeptCard = (key: string): boolean => KEPT.some((keys) => keys.test(key));

/** The header for samples that are of another kind than the file's, and so not in its unit. */
export function withoutSampleUnit(header: Header | undefined): Header | undefined {
  if (header?.format === 'cf') return { ...header, attributes: {} };
  if (header?.format !== 'fits') return header;
  const { BUNIT: _, ...cards } = header.cards;
  return { ...header, cards };
}

export const hasCdMatrix = (cards: Cards, letter = ''): boolean =>
  Object.keys(cards).some((key) => /^CD\d+_\d+([A-Z]?)$/.exec(key)?.[1] === letter);

/** The cards that give a cropped or downsampled grid's own pixels the coordinates that they have in the whole file. */
export function cardsOfPart(grid: GridDescription, { cards, axes }: FitsHeader): Cards {
  const part = keptPart(grid);
  const starts = axes.map((own) => ('axis' in own ? part.start[own.axis] : own.index));
  const step = (n: number | string): number => {
    const own = axes[Number(n) - 1];
    return own && 'axis' in own ? part.steps[own.axis] : 1;
  };
  const moved = { ...cards };
  const letters = Object.keys(cards).flatMap((key) => /^C(?:TYPE|RVAL|RPIX|DELT)\d+([A-Z]?)$/.exec(key)?.[1] ?? []);
  for (const letter of new Set(['', ...letters])) {
    for (const [axis, start] of starts.entries()) {
      const n = axis + 1;
      if (start === 0 && step(n) === 1) continue;
      const [pixel, delta] = [`CRPIX${n}${letter}`, `CDELT${n}${letter}`];
      moved[pixel] = (Number(cards[pixel] ?? 0) - 1 - start) / step(n) + 1;
      const isInMatrix = Object.keys(cards).some((key) => new RegExp(`^CD\\d+_${n}${letter}$`).test(key));
      if (isInMatrix && !(delta in cards)) continue;
      moved[delta] = Number(cards[delta] ?? 1) * step(n);
      // An axis that a CD matrix leaves out has a step of 1.
      if (!isInMatrix && hasCdMatrix(cards, letter)) moved[`CD${n}_${n}${letter}`] = step(n);
    }
  }
  for (const [key, value] of Object.entries(cards)) {
    const [, kind, i, j] = /^(CD|PC|[AB]P?)_?(\d+)_(\d+)[A-Z]?$/.exec(key) ?? [];
    if (kind === 'CD') moved[key] = Number(value) * step(j);
    else if (kind === 'PC') moved[key] = (Number(value) * step(j)) / step(i);
    // The terms of the Simple Imaging Polynomial, which distorts pixels.
    else if (kind)
      moved[key] = (Number(value) * step(1) ** Number(i) * step(2) ** Number(j)) / step(kind[0] === 'A' ? 1 : 2);
  }
  return moved;
}
