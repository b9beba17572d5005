import { incidence } from './incidence.ts';

/** A sum of generators modulo 2, as their numbers in ascending order. */
type Sum = readonly number[];

const ZERO: Sum = [];

function add(a: Sum, b: Sum): Sum {
  if (a === b) return ZERO;
  if (a.length === 0) return b;
  if (b.length === 0) return a;
  const sum: number[] = [];
  let [i, j] = [0, 0];
  while (i < a.length && j < b.length) {
    if (a[i] < b[j]) sum.push(a[i++]);
    else if (b[j] < a[i]) sum.push(b[j++]);
    else [i, j] = [i + 1, j + 1];
  }
  return sum.concat(a.slice(i), b.slice(j));
}

/**
 * The dimension of the solutions, modulo 2, of equations that each say that three unknowns sum to zero.
 * Unknown 0 is the constant zero. An equation with two known terms gives the third; where none does, an unknown
 * becomes a generator; and the equations left over are relations among the generators.
 */
export function countFreeUnknowns(unknowns: number, equations: Uint32Array): number {
  const { first, cells } = incidence(unknowns, [[equations, 3]]);
  const value = new Array<Sum | undefined>(unknowns).fill(undefined);
  const used = new Uint8Array(equations.length / 3);
  /** For each generator, the reduced relation in which it is the last, if any. */
  const relations: (Sum | undefined)[] = [];
  const solved: number[] = [];
  let rank = 0;

  const relate = (sum: Sum): void => {
    for (let rest = sum; rest.length > 0; ) {
      const last = rest[rest.length - 1];
      if (!relations[last]) {
        relations[last] = rest;
        rank++;
      }
      rest = add(rest, relations[last]);
    }
  };

  const apply = (equation: number): void => {
    let open = -1;
    for (let at = 3 * equation; at < 3 * equation + 3; at++) {
      if (value[equations[at]]) continue;
      if (open >= 0) return;
      open = equations[at];
    }
    used[equation] = 1;
    let sum = ZERO;
    for (let at = 3 * equation; at < 3 * equation + 3; at++) sum = add(sum, value[equations[at]] ?? ZERO);
    if (open < 0) relate(sum);
    else {
      value[open] = sum;
      solved.push(open);
    }
  };

  for (let seed = 0, next = 0; seed < unknowns; seed++) {
    if (value[seed]) continue;
    value[seed] = seed === 0 ? ZERO : [relations.push(undefined) - 1];
    for (solved.push(seed); next < solved.length; next++)
      for (let at = first[solved[next]]; at < first[solved[next] + 1]; at++) if (!used[cells[at]]) apply(cells[at]);
  }
  return relations.length - rank;
}
