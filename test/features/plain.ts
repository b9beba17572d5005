// The rules for cores and islands by one sweep over the samples, with no tree. Fields have no infinite samples.
import { valueAt } from '../../src/field/field.ts';
import { neighbourLists } from '../reference.ts';

/** Each core, or each island that has one, as its ascending vertices. */
export function plainObjects(field, { kind, connectivity, persistence, minSize = 0, islandsFrom, regions }) {
  const sign = kind === 'join' ? -1 : 1;
  const keys = Array.from(field.values.keys(), (v) => sign * valueAt(field, v));
  const order = [...keys.keys()]
    .filter((v) => !Number.isNaN(keys[v]))
    .sort((a, b) => keys[b] - keys[a] || sign * (b - a));
  const neighbours = neighbourLists(field, connectivity);
  const setOf = new Map();
  for (const v of order) {
    // A set lists its samples from the highest down, and has the cores that are finished in it.
    const parts = [...new Set(neighbours[v].flatMap((u) => setOf.get(u) ?? []))];
    parts.sort((a, b) => order.indexOf(a.samples[0]) - order.indexOf(b.samples[0]));
    const isTall = (part) => keys[part.samples[0]] - keys[v] >= persistence;
    const branching = parts.filter((part) => part.cores.length || (isTall(part) && part.samples.length >= minSize));
    const cores =
      branching.length > 1
        ? branching.flatMap((part) => (part.cores.length ? part.cores : [part.samples]))
        : (branching[0]?.cores ?? []);
    const set = { samples: [...parts.flatMap((part) => part.samples), v], cores };
    for (const u of set.samples) setOf.set(u, set);
  }
  const floor = sign * (sign > 0 ? field.floor : field.ceiling);
  const objects = [...new Set(setOf.values())].flatMap(({ samples, cores }) => {
    const base = islandsFrom === 'lowest' ? keys[samples.at(-1)] : floor;
    if (cores.length) return regions === 'islands' ? [samples] : cores;
    return keys[samples[0]] - base >= persistence && samples.length >= minSize ? [samples] : [];
  });
  return objects.map((samples) => samples.toSorted((a, b) => a - b)).sort((a, b) => a[0] - b[0]);
}

/** The same of a mask. */
export function objectsIn(mask) {
  const objects = new Map();
  for (const [v, number] of mask.entries()) if (number) objects.set(number, [...(objects.get(number) ?? []), v]);
  return [...objects.values()];
}
