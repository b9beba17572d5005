/** SVG path data for the marks of nodes, centred on a point. */

/** Paths are long, and short numbers are quick to print. */
export const tenths = (value: number): number => Math.round(value * 10) / 10;

/** Points up for a maximum and down for a minimum. */
export function triangle(x: number, y: number, radius: number, up: boolean): string {
  const rise = (up ? 1.75 : -1.75) * radius;
  return `M${tenths(x)} ${tenths(y - rise * 0.6)}l${radius} ${rise}h${-2 * radius}z`;
}

export const disc = (x: number, y: number, radius: number): string =>
  `M${tenths(x - radius)} ${tenths(y)}a${radius} ${radius} 0 1 0 0 -.01z`;
