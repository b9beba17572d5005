import { valueAt } from '../../src/field/field.ts';
import { random } from '../meshes/shapes.ts';

/** The field with a floor, a ceiling, both or neither: each one of its samples, between two, or beyond its type. */
export function withLimits(field, seed) {
  const next = random(seed * 104729 + 3);
  next();
  const finite = Array.from(field.values, Number).filter(Number.isFinite);
  const limit = () => {
    const sample = finite[Math.floor(next() * finite.length)] ?? 0;
    return [sample, sample, sample, sample + 0.5, sample - 0.1, -1e30, 1e30][Math.floor(next() * 7)];
  };
  const [floor, ceiling] = [limit(), limit()].sort((a, b) => a - b);
  return { ...field, ...[{}, { floor }, { floor }, { ceiling }, { floor, ceiling }][Math.floor(next() * 5)] };
}

export const missingIn = (field) => Array.from(field.values.keys(), (v) => Number.isNaN(valueAt(field, v)));
