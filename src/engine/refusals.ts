// The errors that a build can end in.
import { InputError } from '../field/errors.ts';
import { type Field, type Grid, isPeriodic, type Mesh } from '../field/field.ts';
import { checkFits, gibibytes, SHRINK_ADVICE } from '../field/limits.ts';
import { sampleType } from '../field/samples.ts';
import { CONNECTIVITIES, type Connectivity, TREE_KINDS, type TreeKind } from '../field/tree.ts';
import { estimateArcs, likelyMemory } from './estimate.ts';
import type { Job } from './job.ts';
import type { BasinOptions, Method } from './types.ts';

export function checkBuild(kind: TreeKind, method: Method): void {
  if (!TREE_KINDS.includes(kind)) throw new TypeError(`The kind must be one of ${TREE_KINDS.join(', ')}.`);
  if (method !== 'reduced' && method !== 'direct') throw new TypeError('The method must be reduced or direct.');
}

/** The kernels check no bounds, so a field made by hand is checked before they see it. */
export function checkField(field: Field): void {
  const type = sampleType(field.values);
  if (field.values.length === 0) throw new InputError(field.name, 'it has no samples', 'Choose a field that has some');
  if (field.kind === 'mesh') return;
  const [nx, ny, nz] = field.dims;
  if (!field.dims.every((size) => Number.isInteger(size) && size > 0) || nx * ny * nz !== field.values.length) {
    const cause = `${field.values.length} samples do not fill a grid of ${field.dims.join('x')}`;
    throw new InputError(field.name, cause, 'Give the size that they have');
  }
  checkFits(field.name, field.dims, type);
}

export function checkMarkers({ values }: Field, { markers, depths }: BasinOptions): void {
  if (depths && depths.length !== values.length) throw new RangeError('Each vertex of the field needs a depth.');
  if (!markers.every((vertex) => vertex >= 0 && vertex < values.length))
    throw new RangeError('A marker is no vertex of the field.');
}

export function checkConnectivity(
  field: Pick<Field, 'kind' | 'name'>,
  kind: TreeKind,
  connectivity: Connectivity = 'triangulation',
): void {
  if (!CONNECTIVITIES.includes(connectivity))
    throw new TypeError(`The connectivity must be one of ${CONNECTIVITIES.join(', ')}.`);
  if (connectivity === 'triangulation') return;
  if (field.kind === 'mesh') {
    const cause = `the connectivity "${connectivity}" is for grids, and a mesh's own cells say which points are neighbours`;
    throw new InputError(field.name, cause, 'Leave out --connectivity');
  }
  if (kind !== 'contour') return;
  throw new InputError(
    field.name,
    `a contour tree needs the triangulation: with the connectivity "${connectivity}", bright and dark regions can cross or enclose each other, and contours form no tree`,
    'Build a join or split tree (--kind join or --kind split), or leave out --connectivity',
    { kind: 'merge-tree' },
  );
}

export function checkPeriodic(field: Field, kind: TreeKind): void {
  if (kind !== 'contour' || ![0, 1, 2].some((axis) => isPeriodic(field, axis))) return;
  const cause = 'the contours of a periodic grid can form loops, and so no tree';
  throw new InputError(field.name, cause, 'Build a join or split tree (--kind join or --kind split)', {
    kind: 'merge-tree',
  });
}

/** Refuses at once a grid whose tree would run out of memory after a long wait. */
export function checkArcsFit(grid: Grid, kind: TreeKind, connectivity: Connectivity, limit: number): void {
  const vertices = grid.values.length;
  // No tree has as many arcs as vertices.
  if (likelyMemory(vertices, vertices) <= limit) return;
  const arcs = estimateArcs(grid, kind, connectivity);
  const needed = likelyMemory(vertices, arcs);
  if (needed <= limit) return;
  const cause = `its tree would have about ${Number(arcs.toPrecision(2))} arcs and run out of memory: they need ${gibibytes(needed)} and the limit is ${gibibytes(limit)}`;
  throw new InputError(grid.name, cause, SHRINK_ADVICE, { kind: 'shrink', dims: grid.dims, factor: 2 });
}

export function checkCells({ name, values, tetrahedra, triangles, lines }: Mesh): void {
  for (const cells of [tetrahedra, triangles, lines]) {
    let highest = 0;
    for (let i = 0; i < cells.length; i++) highest = Math.max(highest, cells[i]);
    if (highest < values.length) continue;
    const cause = `a cell names point ${highest}, but there are only ${values.length} samples`;
    throw new InputError(name, cause, 'Give one sample for each point');
  }
}

export function outOfMemory(field: Field, { method, transform }: Partial<Job>, limit: number): InputError {
  const cause = `the ${transform?.name ?? 'tree'} of its ${field.values.length} vertices ran out of memory, of which there is at most ${gibibytes(limit)}`;
  const orReduce = method === 'direct' ? ', or use --method reduced' : '';
  if (field.kind === 'mesh') return new InputError(field.name, cause, `Use a coarser mesh${orReduce}`);
  return new InputError(field.name, cause, SHRINK_ADVICE + orReduce, { kind: 'shrink', dims: field.dims, factor: 2 });
}

export function workerFailed(field: Field, error: unknown): InputError {
  const cause = `a worker failed (${error instanceof Error ? error.message : error})`;
  return new InputError(field.name, cause, 'Try again, with fewer threads if it happens again');
}
