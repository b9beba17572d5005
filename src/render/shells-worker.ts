import { expose, transfer } from 'comlink';
import type { Regions, Sampled } from './regions.ts';
import { findShells, type Shells } from './shells.ts';

let known: Regions['simplified'];

/** `simplified` is left out while it stays the same. */
function find(sampled: Sampled, marks: Omit<Regions, 'simplified'>, simplified = known): Shells {
  known = simplified;
  const shells = findShells(sampled, { ...marks, simplified });
  return transfer(shells, [shells.innermost.buffer, shells.records.buffer]);
}

export type FindShells = typeof find;

expose(find);
