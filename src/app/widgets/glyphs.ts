/** SVG path data for the marks of nodes, centred on a point. */

/** Paths are long, and short numbers are quick to print. */
export const tenths = (value: number): number => Math.round(value * 10) / 10;

/** Points up for a maximum and down for a minimum. */
export function triangle(x: number, y: number, radius: number, up: boolean): string {
  // Clockwise either way, or it would cut a hole where it overlaps the rest of its path.
  const half = up ? radius : -radius;
  return `M${tenths(x)} ${tenths(y - 1.05 * half)}l${half} ${1.75 * half}h${-2 * half}z`;
}

export const disc = (x: number, y: number, radius: number): string =>
  `M${tenths(x - radius)} ${tenths(y)}a${radius} ${radius} 0 1 0 0 -.01z`;
