// Fields that the benchmark makes for itself.
import { type Field, type Grid, type Mesh, makeGrid } from '../src/field/field.ts';
import { allocateSamples, shareSamples } from '../src/field/samples.ts';

/** A number from 0 up to 1 that looks random and depends only on `index`. */
export function scatter(index: number): number {
  let bits = Math.imul(index + 1, 0x9e3779b1);
  bits = Math.imul(bits ^ (bits >>> 15), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
}

function cube(name: string, n: number, sample: (x: number, y: number, z: number, vertex: number) => number): Grid {
  const values = allocateSamples('float32', n ** 3);
  for (let z = 0, v = 0; z < n; z++)
    for (let y = 0; y < n; y++) for (let x = 0; x < n; x++, v++) values[v] = sample(x / n, y / n, z / n, v);
  return makeGrid(name, [n, n, n], values);
}

/** Two equal basins, each one large arc, in which a share of the vertices have random values instead. */
function twoBasins(n: number, randomised: number): Grid {
  return cube('basins', n, (x, y, z, v) =>
    scatter(2 * v) < randomised ? scatter(2 * v + 1) : 1 - 1.9 * Math.abs(x - 0.5) - 0.02 * (2 - y - z),
  );
}

/** A block of n³ points, six tetrahedra to a cell, with waves and a little noise. */
function tetrahedra(n = 100): Mesh {
  const { values } = cube(
    '',
    n,
    (x, y, z, v) => Math.sin(19 * x + 5 * z) * Math.cos(23 * y) + Math.sin(17 * z * (1 + x)) + 0.3 * scatter(v),
  );
  const points = new Float32Array(3 * n ** 3).map((_, i) => Math.floor(i / 3 / n ** (i % 3)) % n);
  const cells = allocateSamples('uint32', 24 * (n - 1) ** 3) as Uint32Array;
  const steps = [1, n, n * n];
  for (let v = 0, at = 0; v < n ** 3; v++) {
    if (Math.max(...points.subarray(3 * v, 3 * v + 3)) === n - 1) continue;
    for (const first of steps)
      for (const second of steps.filter((step) => step !== first)) {
        cells.set([v, v + first, v + first + second, v + 1 + n + n * n], at);
        at += 4;
      }
  }
  const none = new Uint32Array();
  return { kind: 'mesh', name: 'tetrahedra', values, points, tetrahedra: cells, triangles: none, lines: none };
}

/** The same mesh and values, with its points numbered at random. */
function shuffled(mesh: Mesh): Mesh {
  const id = Uint32Array.from(mesh.values.keys());
  for (let v = id.length - 1; v > 0; v--) {
    const other = Math.floor(scatter(~v) * (v + 1));
    [id[v], id[other]] = [id[other], id[v]];
  }
  const [values, points] = [allocateSamples('float32', id.length), mesh.points.slice()];
  for (let v = 0; v < id.length; v++) {
    values[id[v]] = mesh.values[v];
    points.set(mesh.points.subarray(3 * v, 3 * v + 3), 3 * id[v]);
  }
  return { ...mesh, values, points, tetrahedra: shareSamples(mesh.tetrahedra.map((v) => id[v])) };
}

/** A slice of a CT-like scan, 16-bit: a body with organs and bones in air, under noise that is blurred along a row. */
export function fillScanSlice(slice: Uint16Array, n: number, z: number): void {
  const waves = (rate: number, shift: number): Float64Array =>
    Float64Array.from({ length: n }, (_, i) => Math.sin((rate * i) / n + shift));
  const [slowX, slowY, quickX, quickY] = [waves(11, z / 40), waves(13, z / 55), waves(47, z / 13), waves(41, -z / 17)];
  for (let y = 0, at = 0, noise = 0; y < n; y++)
    for (let x = 0; x < n; x++, at++) {
      const inside = Math.min(1, Math.max(0, 12 - 60 * ((x / n - 0.5) ** 2 + 1.4 * (y / n - 0.5) ** 2)));
      const bone = 4000 * Math.max(0, quickX[x] * quickY[y] - 0.75);
      noise = 0.7 * noise + scatter((at + n * n * z) | 0) - 0.5;
      slice[at] = 200 + inside * (950 + 90 * slowX[x] * slowY[y] + bone) + 40 * noise;
    }
}

function scan(slices = 128, n = 512): Grid {
  const values = allocateSamples('uint16', n * n * slices) as Uint16Array;
  for (let z = 0; z < slices; z++) fillScanSlice(values.subarray(n * n * z), n, z);
  return makeGrid('scan', [n, n, slices], values);
}

/** Each takes its size: slices of 512 × 512 for `scan`, the percentage randomised for `basins`, or else a side. */
export const GENERATED: Record<string, (size?: number) => Field> = {
  scan,
  cube: (n = 64) => scan(n, n),
  noise: (n = 128) => cube('noise', n, (_x, _y, _z, v) => scatter(v)),
  basins: (percent = 0) => twoBasins(128, percent / 100),
  tetrahedra,
  shuffled: (n) => shuffled(tetrahedra(n)),
};
