import { damaged } from '../../reader.ts';
import { CellList, toIds } from '../mesh/ids.ts';
import { type CellLists, checkOffsets, facesInStream, POLYHEDRON } from './cell-types.ts';
import type { LegacyScanner } from './legacy-arrays.ts';

export const readIds = async (text: LegacyScanner, type: string, count: number): Promise<Uint32Array> =>
  toIds(await text.numbers(type, count)('float64'));

/** From version 5 on, cells are offsets and a list of ids. Before it, each is its size and then its ids. */
export async function readCells(text: LegacyScanner): Promise<CellLists> {
  const [count, size] = [text.count('cells'), text.count('cells')];
  if (text.accept('OFFSETS')) {
    const offsets = await readIds(text, text.word(), count);
    if (!text.accept('CONNECTIVITY')) throw damaged(text.file, 'the count of its OFFSETS does not match their list');
    const lists = { ids: await readIds(text, text.word(), size), offsets: count > 0 ? offsets : Uint32Array.of(0) };
    checkOffsets(text.file, lists);
    return lists;
  }
  const mismatch = damaged(text.file, `its ${count} cells do not match the size ${size} of their list`);
  if (count > size) throw mismatch;
  const stream = await readIds(text, 'int', size);
  const offsets = new Uint32Array(count + 1);
  // The ids move down within the stream, over the sizes.
  for (let cell = 0, from = 0, to = 0; cell < count; offsets[++cell] = to) {
    const end = from + 1 + stream[from];
    if (!(end <= size)) throw mismatch;
    for (from++; from < end; ) stream[to++] = stream[from++];
  }
  if (offsets[count] + count !== size) throw mismatch;
  return { ids: stream.subarray(0, offsets[count]), offsets };
}

/** A polyhedron lists its faces in place of its points. */
export function withPolyhedra(file: string, lists: CellLists, types: Uint32Array): CellLists {
  if (!types.includes(POLYHEDRON)) return lists;
  const { ids, offsets } = lists;
  const listed = (cell: number): Uint32Array => ids.subarray(offsets[cell], offsets[cell + 1]);
  const faces = (cell: number): number[][] => facesInStream(file, listed(cell));
  const cells = new CellList();
  for (let cell = 0; cell + 1 < offsets.length; cell++) {
    for (const id of types[cell] === POLYHEDRON ? new Set(faces(cell).flat()) : listed(cell)) cells.add(id);
    cells.end();
  }
  return { ...cells.lists(), faces };
}
