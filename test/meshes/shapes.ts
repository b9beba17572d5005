import type { Mesh } from '../../src/field/field.ts';

/** A seeded generator of numbers from 0 up to 1. */
export function random(seed: number): () => number {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}

export function permutation(length: number, seed: number): Uint32Array {
  const next = random(seed);
  const order = new Uint32Array(length).map((_, i) => i);
  for (let i = length - 1; i > 0; i--) {
    const j = Math.floor(next() * (i + 1));
    [order[i], order[j]] = [order[j], order[i]];
  }
  return order;
}

export function meshOf(vertices: number, cells: number[][]): Mesh {
  const sized = (size: number) => Uint32Array.from(cells.filter((cell) => cell.length === size).flat());
  return {
    kind: 'mesh',
    name: 'shape.vtu',
    values: new Float32Array(vertices),
    points: new Float32Array(3 * vertices),
    tetrahedra: sized(4),
    triangles: sized(3),
    lines: sized(2),
  };
}

export function shuffled(mesh: Mesh, seed: number): Mesh {
  const id = permutation(mesh.values.length, seed);
  const renumber = (cells: Uint32Array) => cells.map((v) => id[v]);
  return {
    ...mesh,
    tetrahedra: renumber(mesh.tetrahedra),
    triangles: renumber(mesh.triangles),
    lines: renumber(mesh.lines),
  };
}

/** The cubes of an n × n × n block that `keep` accepts, as six tetrahedra each. */
export function block(n: number, keep: (x: number, y: number, z: number) => boolean = () => true): Mesh {
  const steps = [1, n + 1, (n + 1) ** 2];
  const ids = new Uint32Array(24 * n ** 3);
  let count = 0;
  for (let z = 0; z < n; z++)
    for (let y = 0; y < n; y++)
      for (let x = 0; x < n; x++) {
        if (!keep(x, y, z)) continue;
        const v = x + steps[1] * y + steps[2] * z;
        for (const a of steps)
          for (const b of steps) {
            if (a === b) continue;
            ids.set([v, v + a, v + a + b, v + 1 + steps[1] + steps[2]], count);
            count += 4;
          }
      }
  return { ...meshOf((n + 1) ** 3, []), tetrahedra: ids.subarray(0, count) };
}

/** The triangles of an n × n sheet, with `id` saying which of its corners are the same vertex. */
export function sheet(n: number, id: (x: number, y: number) => number): number[][] {
  return Array.from({ length: n * n }, (_, i) => [i % n, Math.floor(i / n)]).flatMap(([x, y]) => [
    [id(x, y), id(x + 1, y), id(x + 1, y + 1)],
    [id(x, y), id(x + 1, y + 1), id(x, y + 1)],
  ]);
}
