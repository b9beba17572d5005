// The rules for objects, word for word and with no thought of speed.
import { gridIndex, position, valueAt } from '../../src/field/field.ts';
import { length, minus } from '../../src/field/vectors.ts';
import { neighbourLists, wrapped } from '../reference.ts';
import { missingIn } from './fields.ts';

export function plainSmooth(grid, sigmas) {
  const { dims } = grid;
  const offsets = sigmas.map((sigma) => {
    const reach = Math.floor(4 * sigma + 0.5);
    return Array.from({ length: 2 * reach + 1 }, (_, i) => [
      i - reach,
      reach ? Math.exp(-0.5 * ((i - reach) / sigma) ** 2) : 1,
    ]);
  });
  const values = Array.from(grid.values.keys(), (v) => valueAt(grid, v));
  return values.map((own, v) => {
    const at = (axis, offset) =>
      Math.min(Math.max(wrapped(grid, axis, gridIndex(dims, v)[axis] + offset), 0), dims[axis] - 1);
    let [sum, total] = [0, 0];
    for (const [dz, wz] of offsets[2])
      for (const [dy, wy] of offsets[1])
        for (const [dx, wx] of offsets[0]) {
          const value = values[at(0, dx) + dims[0] * (at(1, dy) + dims[1] * at(2, dz))];
          if (Number.isNaN(value)) continue;
          sum += wx * wy * wz * value;
          total += wx * wy * wz;
        }
    return Number.isNaN(own) ? own : sum / total;
  });
}

export function plainDistance(grid) {
  const background = missingIn(grid).flatMap((is, v) => (is ? [position(grid, v)] : []));
  const shortest = (way) =>
    way.map((along, axis) => {
      const period = grid.periodic?.includes('xyz'[axis]) ? grid.dims[axis] * grid.spacing[axis] : Infinity;
      return Math.min(Math.abs(along), period - Math.abs(along));
    });
  return Float32Array.from(grid.values.keys(), (v) =>
    Math.min(...background.map((place) => length(shortest(minus(place, position(grid, v)))))),
  );
}

/** Each sample's steps, over samples of its value, to one with a higher neighbour; 16 at most. */
export function plainDepths(field, kind, connectivity) {
  const { values } = field;
  const missing = missingIn(field);
  const neighbours = neighbourLists(field, connectivity).map((list) => list.filter((u) => !missing[u]));
  const isHigher = (u, v) => (kind === 'split' ? values[u] > values[v] : values[u] < values[v]);
  const depths = neighbours.map((list, v) => (list.some((u) => isHigher(u, v)) ? 0 : 16));
  for (let depth = 1; depth < 16; depth++)
    for (const [v, list] of neighbours.entries())
      if (depths[v] === 16 && list.some((u) => values[u] === values[v] && depths[u] === depth - 1)) depths[v] = depth;
  return depths;
}

/** Each vertex's index in `markers`, or -1. */
export function plainBasins(field, kind, connectivity, markers) {
  const { values } = field;
  const missing = missingIn(field);
  const depths = plainDepths(field, kind, connectivity);
  const byDepth = (a, b) => (kind === 'split' ? depths[b] - depths[a] : depths[a] - depths[b]);
  const rising = [...values.keys()]
    .filter((v) => !missing[v])
    .sort((a, b) => (values[a] < values[b] ? -1 : values[a] > values[b] ? 1 : byDepth(a, b) || a - b));
  const order = kind === 'split' ? rising.toReversed() : rising;
  const neighbours = neighbourLists(field, connectivity);
  const number = new Map(Array.from(markers, (marker, index) => [marker, index]));
  const [sets, turn] = [new Map(), new Map()];
  const find = (v) => {
    for (; sets.get(v) !== v; v = sets.get(v)) sets.set(v, sets.get(sets.get(v)));
    return v;
  };
  for (const v of order) {
    sets.set(v, v);
    for (const u of neighbours[v].filter((u) => turn.has(u)).sort((a, b) => turn.get(a) - turn.get(b))) {
      const [own, other] = [find(v), find(u)];
      if (!number.has(own)) sets.set(own, other);
      else if (!number.has(other)) sets.set(other, own);
    }
    turn.set(v, turn.size);
  }
  return Int32Array.from(values.keys(), (v) => (missing[v] ? -1 : (number.get(find(v)) ?? -1)));
}
