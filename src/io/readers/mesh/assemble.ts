import { InputError } from '../../../field/errors.ts';
import type { Coordinates, Mesh } from '../../../field/field.ts';
import { type Cells, Splitter } from '../../../field/mesh/cells.ts';
import { shareSamples } from '../../../field/samples.ts';
import { component } from '../../arrays/convert.ts';
import { vectorNote } from '../../arrays/stored-array.ts';
import { damaged, type Parsed, quote } from '../../reader.ts';
import type { ReadOptions } from '../../types.ts';
import { bestFirst, type DataArray, isField, pickArray, toScalars } from './arrays.ts';
import { averageToPoints } from './average.ts';
import { DUPLICATE, findHidden, hide, masksOf, masksOn } from './hidden.ts';
import { NO_ID } from './ids.ts';
import { mergePoints, mergeValues } from './merge.ts';
import { inTurns } from './turns.ts';
import { weld } from './weld.ts';

/** What a mesh file holds. Arrays on cells run through the blocks in turn. */
interface MeshParts {
  points: Coordinates;
  blocks: Cells[];
  arrays?: DataArray[];
  notes?: string[];
}

export function checkIds(file: string, ids: ArrayLike<number>, points: number): void {
  for (let at = 0; at < ids.length; at++) {
    if (ids[at] < points) continue;
    const index = ids[at] === NO_ID ? 'an impossible vertex index' : `the vertex index ${ids[at]} (counting from 0)`;
    throw damaged(file, `a cell has ${index}, which is out of range for its ${points} points`);
  }
}

/** An array that is the same on every cell, such as the number of a part, is less of a field than the height is. */
async function preferredArray(arrays: DataArray[]): Promise<DataArray | undefined> {
  for (const array of bestFirst(arrays).filter(isField)) {
    if (array.on === 'points') return array;
    const samples = await array.load();
    if (samples.some((sample, at) => sample !== samples[at % array.components])) return array;
  }
  return undefined;
}

function pointNotes({ points, values, tetrahedra, triangles, lines }: Mesh): string[] {
  const used = new Uint8Array(values.length);
  for (const ids of [tetrahedra, triangles, lines]) for (let at = 0; at < ids.length; at++) used[ids[at]] = 1;
  const { ids: place, distinct } = weld(points);
  const taken = new Uint8Array(distinct);
  let [unused, repeated] = [0, 0];
  for (let point = 0; point < used.length; point++) {
    if (!used[point]) unused++;
    else if (taken[place[point]]) repeated++;
    else taken[place[point]] = 1;
  }
  const notes: string[] = [];
  if (unused > 0) notes.push(`Points that are in no cell get no arc: ${unused} of ${used.length}.`);
  if (repeated > 0) {
    notes.push(
      `Points at the same position as another stay separate, so the mesh is cut there: ${repeated} of ${used.length}. --merge-points joins them.`,
    );
  }
  return notes;
}

/** The simplices of all cells but those that are `dropped`, which is by their number through all the blocks. */
async function splitCells(
  { points, blocks }: Pick<MeshParts, 'points' | 'blocks'>,
  dropped: Uint8Array | undefined,
  signal: AbortSignal | undefined,
): Promise<Pick<Mesh, 'tetrahedra' | 'triangles' | 'lines'>> {
  const splitter = new Splitter(points, blocks);
  let first = 0;
  for (const cells of blocks) {
    const split = (cell: number): void => {
      if (!dropped?.[first + cell]) splitter.add(cells, cell);
    };
    await inTurns(signal, (cell) => cell + 1 < cells.offsets.length, split);
    first += cells.offsets.length - 1;
  }
  return splitter.simplices();
}

/** The mesh of simplices, with the chosen array or a coordinate as its values. */
export async function assembleMesh(file: string, parts: MeshParts, options: ReadOptions): Promise<Parsed> {
  const { arrays = [], notes = [] } = parts;
  for (const { ids } of parts.blocks) checkIds(file, ids, parts.points.length / 3);
  // Before the cells are split, since neighbours agree on their faces by their vertices' ids.
  const merged = options.mergePoints ? mergePoints(parts.points, parts.blocks) : undefined;
  const { points, blocks } = merged ?? parts;
  const count = points.length / 3;
  // Once the pieces are joined, a ghost cell would lie on top of the cell that it copies.
  const dropped = await findHidden(masksOn(arrays, 'cells'), merged ? DUPLICATE : 0);
  const simplices = await splitCells({ points, blocks }, dropped, options.signal);
  if (Object.values(simplices).every(({ length }) => length === 0)) {
    throw new InputError(
      file,
      count > 0
        ? `it has ${count} points, but no faces or cells that join them`
        : 'it is empty, with no points or cells',
      'Save it as a mesh; a point cloud must be triangulated first',
    );
  }

  const coordinates = ['x', 'y', 'z'].map(
    (name, c): DataArray => ({ name, on: 'points', components: 1, load: async () => component(parts.points, 3, c) }),
  );
  const preferred = options.array === undefined ? await preferredArray(arrays) : undefined;
  const { array, choices } = pickArray(file, [...arrays, ...coordinates], options.array, preferred ?? coordinates[2]);
  if (!preferred && options.array === undefined)
    notes.push('The mesh has no field on its vertices, so their height (z) was taken.');

  const { components } = array;
  let samples = await array.load();
  if (array.on === 'cells') {
    samples = averageToPoints(blocks, count, { samples, components, dropped }, Number(options.missing));
    notes.push(`${quote(array.name)} is cell data, and was averaged to the points.`);
  }
  const hidden = array.on === 'points' ? await findHidden(masksOf(arrays, array)) : undefined;
  const own = hide(toScalars(samples, array), hidden);
  if (merged && array.on === 'points') {
    const { values, conflicts } = mergeValues(own.values, merged, own.missingValues);
    own.values = values;
    if (conflicts > 0)
      notes.push(`Merged points took the value of the first at their position, which ${conflicts} did not have.`);
  }
  const field: Mesh = {
    kind: 'mesh',
    name: file,
    array: array.name,
    ...own,
    points: shareSamples(points),
    ...simplices,
  };
  return { field, choices, notes: [...notes, ...vectorNote(components, array.colour), ...pointNotes(field)] };
}
