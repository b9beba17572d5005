import type { Coordinates } from '../../../field/field.ts';
import type { Cells } from '../../../field/mesh/cells.ts';
import { allocateSamples, bytesOf, type Samples, sampleType } from '../../../field/samples.ts';
import type { Parsed } from '../../reader.ts';
import type { ReadOptions } from '../../types.ts';
import { assembleMesh, checkIds } from '../mesh/assemble.ts';
import { NO_ID } from '../mesh/ids.ts';
import { type CellLists, checkOffsets, facesInStream, POLY_SHAPES, POLYHEDRON, typedCells } from './cell-types.ts';
import { toFloats } from './grid.ts';
import type { XmlArrays } from './xml-arrays.ts';
import { attributeArrays, type Piece, piecePoints } from './xml-attributes.ts';
import { childOf, childrenOf, type XmlElement } from './xml-document.ts';

const POLY_TAGS = ['Verts', 'Lines', 'Polys', 'Strips'];

function endToEnd(parts: Samples[]): Samples {
  const whole = allocateSamples(
    sampleType(parts[0]),
    parts.reduce((sum, part) => sum + part.length, 0),
  );
  let at = 0;
  for (const part of parts) {
    bytesOf(whole).set(bytesOf(part), at);
    at += part.byteLength;
  }
  return whole;
}

/** `count` lists, from an array of their ends and one of their items. */
async function readLists(
  arrays: XmlArrays,
  parent: XmlElement | undefined,
  [ends, items]: string[],
  count: number,
): Promise<CellLists> {
  const stated = await arrays.ids(parent, ends, count);
  const offsets = new Uint32Array(count + 1);
  // Older files give -1 for a cell that has no faces.
  for (let i = 0; i < count; i++)
    offsets[i + 1] = stated[i] === NO_ID && ends === 'faceoffsets' ? offsets[i] : stated[i];
  const lists = { offsets, ids: await arrays.ids(parent, items, offsets[count]) };
  checkOffsets(arrays.file, lists);
  return lists;
}

const listAt = ({ ids, offsets }: CellLists, index: number): Uint32Array =>
  ids.subarray(offsets[index], offsets[index + 1]);

/** Polyhedra list their own faces, or from VTK 9.4 on the numbers of faces that they may share. */
async function readFaces(
  arrays: XmlArrays,
  parent: XmlElement | undefined,
  cells: number,
): Promise<(cell: number) => number[][]> {
  if (arrays.named(parent, 'faceoffsets')) {
    const streams = await readLists(arrays, parent, ['faceoffsets', 'faces'], cells);
    return (cell) => facesInStream(arrays.file, listAt(streams, cell));
  }
  const numbers = await readLists(arrays, parent, ['polyhedron_offsets', 'polyhedron_to_faces'], cells);
  const count = numbers.ids.reduce((most, face) => Math.max(most, face + 1), 0);
  const faces = await readLists(arrays, parent, ['face_offsets', 'face_connectivity'], count);
  return (cell) => Array.from(listAt(numbers, cell), (face) => Array.from(listAt(faces, face)));
}

/** A piece's cells, with its points numbered from `first`. */
async function readCells(
  arrays: XmlArrays,
  { element, points, cells }: Piece,
  first: number,
): Promise<{ cells: Cells; notes?: string[] }[]> {
  const renumber = <T extends number[] | Uint32Array>(ids: T): T => {
    checkIds(arrays.file, ids, points);
    for (let at = 0; first > 0 && at < ids.length; at++) ids[at] += first;
    return ids;
  };
  const listsIn = async (parent: XmlElement | undefined, count: number): Promise<CellLists> => {
    const { ids, offsets } = await readLists(arrays, parent, ['offsets', 'connectivity'], count);
    return { ids: renumber(ids), offsets };
  };
  const parent = childOf(element, 'Cells');
  if (parent) {
    const [lists, types] = [await listsIn(parent, cells), await arrays.ids(parent, 'types', cells)];
    const faces = types.includes(POLYHEDRON) ? await readFaces(arrays, parent, cells) : undefined;
    return [typedCells(arrays.file, { ...lists, faces: faces && ((cell) => faces(cell).map(renumber)) }, types)];
  }
  const blocks = [];
  for (const [i, tag] of POLY_TAGS.entries()) {
    const lists = await listsIn(childOf(element, tag), arrays.count(element, `NumberOf${tag}`));
    blocks.push({ cells: { ...lists, shape: () => POLY_SHAPES[i] } });
  }
  return blocks;
}

/** An unstructured grid or poly data. Pieces follow one another, each with points of its own. */
export async function readXmlMesh(arrays: XmlArrays, dataset: XmlElement, options: ReadOptions): Promise<Parsed> {
  const counted = dataset.tag === 'polydata' ? POLY_TAGS : ['Cells'];
  const pieces = childrenOf(dataset, 'Piece')
    .map((element) => ({
      element,
      points: arrays.count(element, 'NumberOfPoints'),
      cells: counted.reduce((sum, tag) => sum + arrays.count(element, `NumberOf${tag}`), 0),
    }))
    .filter(({ points, cells }) => points + cells > 0);

  const places: Coordinates[] = [];
  const blocks = [];
  let first = 0;
  for (const piece of pieces) {
    places.push(toFloats(await piecePoints(arrays, piece)));
    blocks.push(...(await readCells(arrays, piece, first)));
    first += piece.points;
  }
  const parts = {
    points:
      places.length === 1
        ? places[0]
        : (endToEnd([new Float64Array(), ...places.map((part) => new Float64Array(part))]) as Float64Array),
    blocks: blocks.map(({ cells }) => cells),
    arrays: attributeArrays(arrays, pieces, endToEnd),
    notes: [...new Set(blocks.flatMap(({ notes = [] }) => notes))],
  };
  return assembleMesh(arrays.file, parts, options);
}
