// The program that Treeline is compared with. It is called as
//
//   PEER join|split|contour VALUES NXxNYxNZ|EDGES OUT
//
// and prints {"seconds": ...}. docs/performance.md describes the files.
import { execFileSync, execSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { type Field, type Mesh, valueAt } from '../src/field/field.ts';
import { meshGraph } from '../src/field/mesh/graph.ts';
import type { TreeKind } from '../src/field/tree.ts';
import { digestOf } from './measure.ts';
import { CACHE } from './volumes.ts';

export interface PeerResult {
  seconds: number;
  digest: string;
}

/** Compiles the baseline, and returns its command. */
export function baselinePeer(): string {
  mkdirSync(CACHE, { recursive: true });
  execFileSync('g++', ['-O3', '-march=native', '-std=c++17', 'bench/sweep.cpp', '-o', `${CACHE}/sweep`]);
  return `${CACHE}/sweep`;
}

function edgesOf(mesh: Mesh): Uint32Array {
  const { first, neighbours } = meshGraph(mesh);
  const edges = new Uint32Array(neighbours.length);
  for (let v = 0, at = 0; v < mesh.values.length; v++)
    for (const u of neighbours.subarray(first[v], first[v + 1])) {
      if (u < v) continue;
      edges[at++] = v;
      edges[at++] = u;
    }
  return edges;
}

/** Writes the field as the peer reads it, and returns the two arguments that name it. */
export function writeForPeer(field: Field): string {
  mkdirSync(CACHE, { recursive: true });
  const wide = new Float64Array(field.values.length).map((_, v) => valueAt(field, v));
  const narrow = wide.every((value) => Object.is(Math.fround(value), value));
  const values = `${CACHE}/peer${narrow ? 32 : 64}.raw`;
  writeFileSync(values, narrow ? new Float32Array(wide) : wide);
  if (field.kind === 'grid') return `${values} ${field.dims.join('x')}`;
  writeFileSync(`${CACHE}/peer.edges`, edgesOf(field));
  return `${values} ${CACHE}/peer.edges`;
}

export async function runPeer(command: string, kind: TreeKind, input: string): Promise<PeerResult> {
  const out = `${CACHE}/peer.out`;
  rmSync(out, { force: true });
  const { seconds } = JSON.parse(execSync(`${command} ${kind} ${input} ${out}`, { encoding: 'utf8' }));
  const words = new Int32Array(new Uint8Array(readFileSync(out)).buffer);
  const [arcs, branches] = words;
  return {
    seconds,
    digest: await digestOf(words.subarray(3, 3 + 2 * arcs), words.subarray(3 + 2 * (arcs + branches))),
  };
}
