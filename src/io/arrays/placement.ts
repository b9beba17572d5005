import type { Axis } from './axes.ts';
import { type ArrayGeometry, fromSpacing, perAxis, stepOr1, toVector } from './geometry.ts';
import { convertLength, unitNamed } from './units.ts';

/** Positions within this share of a step of even ones are even. */
const EVEN = 1e-3;

interface Line {
  origin: number;
  step: number | undefined;
  /** Only where they are uneven. */
  positions?: Float64Array;
}

/** How far, in steps, float32's rounding may have moved positions from even ones. Whole numbers were not rounded. */
function roundingOf(stated: ArrayLike<number>): number {
  const positions = Float64Array.from(stated);
  if (positions.every(Number.isInteger) || !positions.every((at) => Math.fround(at) === at)) return 0;
  const [first, last] = [positions[0], positions[positions.length - 1]];
  const grain = 2 ** (Math.floor(Math.log2(Math.max(Math.abs(first), Math.abs(last)))) - 23);
  // Coordinates that were worked out in float32 are rounded more than once.
  return Math.min(0.5, (2 * grain * (positions.length - 1)) / Math.abs(last - first));
}

function lineOf(axis: Axis | undefined, convert: (length: number) => number): Line {
  const positions = Float64Array.from(axis?.positions ?? [], convert);
  const last = positions.length - 1;
  const mean = (positions[last] - positions[0]) / last;
  const isOrdered = positions.every((at, i) => Number.isFinite(at) && (i === 0 || (at - positions[i - 1]) * mean > 0));
  if (positions.length !== axis?.size || !isOrdered) {
    return { origin: convert(axis?.origin ?? 0), step: axis?.step && convert(axis.step) };
  }
  const slack = Math.max(EVEN, roundingOf(axis.positions ?? []));
  const isEven = last === 0 || positions.every((at, i) => Math.abs((at - positions[0]) / mean - i) < slack);
  return { origin: positions[0], step: mean, positions: isEven ? undefined : positions };
}

/** Where a grid lies whose x, y and z are these axes, with all lengths in the unit of the first that has one. */
export function placeAxes(axes: (Axis | undefined)[]): { geometry: ArrayGeometry; notes: string[] } {
  const units = perAxis((axis) => unitNamed(axes[axis]?.unit));
  const telling = units.filter((unit, axis) => unit && (axes[axis]?.size ?? 1) > 1) as string[];
  const [first = units.find(Boolean)] = telling;
  const unit = first && telling.every((other) => convertLength(1, other, first)) ? first : undefined;
  const lines = perAxis((axis) =>
    lineOf(axes[axis], (length) => (unit && convertLength(length, units[axis] ?? unit, unit)) || length),
  );
  const geometry: ArrayGeometry = {
    ...fromSpacing(lines.map(({ step }) => step)),
    origin: toVector(lines.map(({ origin }) => origin)),
    unit,
  };
  if (lines.some(({ positions }) => positions)) {
    geometry.axes = perAxis((axis) => {
      const { positions, origin, step } = lines[axis];
      return positions ?? Float64Array.from({ length: axes[axis]?.size ?? 1 }, (_, i) => origin + i * stepOr1(step));
    });
  }
  const listed = units.flatMap((name, axis) => (name ? [`${'xyz'[axis]} in ${name}`] : [])).join(', ');
  return {
    geometry,
    notes: first && !unit ? [`The axes have no unit in common (${listed}); each keeps its own.`] : [],
  };
}
