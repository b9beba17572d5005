import type { Coordinates } from '../../../field/field.ts';
import type { Cells } from '../../../field/mesh/cells.ts';
import { damaged, type Reader } from '../../reader.ts';
import { readAll } from '../../sources/source.ts';
import { Scanner } from '../../text.ts';
import type { DataArray } from './arrays.ts';
import { assembleMesh } from './assemble.ts';
import { SURPLUS_NOTE } from './counts.ts';
import { CellList, toIds } from './ids.ts';
import { type PlyColumn, readElements } from './ply-elements.ts';

/** Normals, texture coordinates, colours and flags. */
const NO_FIELD =
  /^(n[xyz]|normal_?[xyz]|[stuv]|texture_[stuvw]|(\w+_)?(red|green|blue|alpha)|[rgba]|flags|texnumber)$/i;

const scalar = (columns: PlyColumn[], name: string): PlyColumn | undefined =>
  columns.find((column) => !column.offsets && column.name.toLowerCase() === name);

function indexList(columns: PlyColumn[]): PlyColumn | undefined {
  const lists = columns.filter(({ offsets }) => offsets);
  return lists.find(({ name }) => /^vertex_ind/i.test(name)) ?? lists[0];
}

function pointsOf(file: string, vertex: PlyColumn[]): Coordinates {
  const [x, y, z] = ['x', 'y', 'z'].map((name) => scalar(vertex, name)?.values);
  if (!x || !y) throw damaged(file, 'its vertices have no x and y');
  const axes = z ? [x, y, z] : [x, y];
  const points = new (axes.every((axis) => axis instanceof Float32Array) ? Float32Array : Float64Array)(3 * x.length);
  for (const [c, axis] of axes.entries()) for (let v = 0; v < axis.length; v++) points[3 * v + c] = Number(axis[v]);
  return points;
}

function facesOf(face: PlyColumn[]): Cells[] {
  const list = indexList(face);
  return list?.offsets ? [{ ids: toIds(list.values), offsets: list.offsets, shape: () => 'polygon' }] : [];
}

/** Within a list, -1 starts another strip. */
function stripsOf(tristrips: PlyColumn[]): Cells {
  const { values = [], offsets = [] } = indexList(tristrips) ?? {};
  const strips = new CellList();
  for (let row = 1; row < offsets.length; row++) {
    for (let at = offsets[row - 1]; at < offsets[row]; at++) {
      if (values[at] === -1) strips.end();
      else strips.add(Number(values[at]));
    }
    strips.end();
  }
  return strips.cells('strip');
}

function edgesOf(edge: PlyColumn[]): Cells {
  const [from, to] = ['vertex1', 'vertex2'].map((name) => scalar(edge, name)?.values);
  const edges = new CellList();
  for (let row = 0; from && to && row < from.length; row++) {
    edges.add(Number(from[row]));
    edges.add(Number(to[row]));
    edges.end();
  }
  return edges.cells('polyline');
}

const arraysOf = (columns: PlyColumn[], on: DataArray['on']): DataArray[] =>
  columns
    .filter(({ name, offsets }) => !offsets && !/^[xyz]$/i.test(name))
    .map(({ name, values }) => ({ name, on, components: 1, auxiliary: NO_FIELD.test(name), load: async () => values }));

/** The Stanford polygon format. Each further property of a vertex or a face is an array. */
export const read: Reader = async (source, options) => {
  const text = new Scanner(source.name, await readAll(source));
  const elements = await readElements(text, options.signal);
  const [vertex, face, tristrips, edge] = ['vertex', 'face', 'tristrips', 'edge'].map(
    (name) => elements.find((element) => element.name === name)?.columns ?? [],
  );
  const parts = {
    points: pointsOf(source.name, vertex),
    blocks: [...facesOf(face), stripsOf(tristrips), edgesOf(edge)],
    arrays: [...arraysOf(vertex, 'points'), ...arraysOf(face, 'cells')],
    notes: text.more() ? [SURPLUS_NOTE] : [],
  };
  return assembleMesh(source.name, parts, options);
};
