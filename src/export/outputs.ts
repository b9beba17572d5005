import { InputError } from '../field/errors.ts';
import type { Geometry, Grid, GridDescription } from '../field/field.ts';
import type { Vertices } from '../field/vertices.ts';
import { unshared } from '../io/sources/source.ts';
import type { Parts } from '../io/writers/parts.ts';
import { encodePly, encodeStl } from '../io/writers/surface.ts';
import { encodeCsv, encodeJson, type Table } from '../io/writers/table.ts';
import { encodeVtu } from '../io/writers/vtk.ts';
import type { VolumeKind } from '../io/writers/zarr.ts';
import type { Measures } from '../tree/measure/sums.ts';
import type { Contour, Simplified } from '../tree/types.ts';
import { arcTable, branchTable, nodeTable } from './tables.ts';
import { arcLines, diagram, nodePoints } from './ttk.ts';
import { checkVolume, formatOf, labelPlace, VOLUME_FORMATS } from './volume-formats.ts';
import { type EncodedVolume, encodeVolume, type Volume, volumeBytes } from './volumes.ts';

const TABLE_FORMATS = ['.csv', '.json'];
const TREE_FORMATS = [...TABLE_FORMATS, '.vtu'];
const CONTOUR_FORMATS = ['.stl', '.ply'];

const TABLES = { arcs: arcTable, nodes: nodeTable, branches: branchTable };
const DRAWINGS = { nodes: nodePoints, branches: diagram };

export type OutputKind = 'labels' | 'mask' | 'simplified' | 'features' | 'contacts' | keyof typeof TABLES;

export const OUTPUT_FORMATS: Record<OutputKind, readonly string[]> = {
  labels: VOLUME_FORMATS,
  mask: VOLUME_FORMATS,
  simplified: VOLUME_FORMATS,
  features: TABLE_FORMATS,
  arcs: TREE_FORMATS,
  nodes: TREE_FORMATS,
  branches: TREE_FORMATS,
  contacts: TABLE_FORMATS,
};

/** What each holds. */
export const OUTPUT_HELP: Record<OutputKind, string> = {
  labels: "every vertex's arc",
  mask: "each feature's region as 1, 2, ... by falling persistence, and 0 elsewhere",
  simplified: 'the field, with the pruned features flattened',
  features: "a row for each number of the mask, with its region's measures",
  arcs: 'the arcs and their measures',
  nodes: 'the nodes, their types and positions',
  branches: 'the surviving branches',
  contacts: 'a row for each two features that touch, with the area and the pass between them',
};

export interface Output {
  output: OutputKind;
  /** Its extension chooses the format. */
  name: string;
}

export const isVolumeKind = (kind: OutputKind): kind is VolumeKind => OUTPUT_FORMATS[kind] === VOLUME_FORMATS;
export const isVolume = ({ output }: Output): boolean => isVolumeKind(output);
export const isZarr = (output: Output): boolean => isVolume(output) && checkVolume(output.name) === '.zarr';

export function checkContacts(field: Geometry): asserts field is GridDescription {
  if (field.kind === 'grid') return;
  const cause = "--contacts counts the faces between a grid's samples, and this is a mesh";
  throw new InputError(field.name, cause, 'Leave out --contacts');
}

/** The output's format, as its extension. Throws if there is none such, or if it cannot hold the field. */
export function checkOutput(kind: OutputKind, fileName: string, field?: Geometry): string {
  if (kind === 'simplified' && labelPlace(fileName))
    throw new InputError(fileName, 'the simplified field is no label image', 'Name a .zarr outside the labels group');
  const format = formatOf(
    fileName,
    kind === 'simplified' ? 'the simplified field' : `the ${kind}`,
    OUTPUT_FORMATS[kind],
  );
  if (kind === 'contacts' && field) checkContacts(field);
  return isVolumeKind(kind) ? checkVolume(fileName, field) : format;
}

/** What an output holds: a volume that is yet to be encoded, or a table's bytes. */
export type Content = Volume | Parts;

export const tableContent = (fileName: string, table: Table): Parts =>
  (formatOf(fileName, 'a table', TABLE_FORMATS) === '.csv' ? encodeCsv : encodeJson)(table);

/** A tree's arcs, nodes or branches, as a table or a drawing. `measure` gives the measures of the arcs. */
export async function treeContent(
  kind: keyof typeof TABLES,
  fileName: string,
  vertices: Vertices,
  simplified: Simplified,
  measure: () => Promise<Measures>,
): Promise<Parts> {
  const isDrawing = checkOutput(kind, fileName) === '.vtu';
  if (kind === 'arcs' && isDrawing) return encodeVtu(arcLines(vertices, simplified, (await measure()).size));
  if (kind === 'arcs') return tableContent(fileName, arcTable(vertices, simplified, await measure()));
  if (isDrawing) return encodeVtu(DRAWINGS[kind](vertices, simplified));
  return tableContent(fileName, TABLES[kind](vertices, simplified));
}

/** A file, or a folder, that is made as it is taken. Its parts can be views of shared memory. */
export const encodeContent = (fileName: string, content: Content): EncodedVolume | { parts: Parts } =>
  Array.isArray(content) ? { parts: content } : encodeVolume(fileName, content);

/** A whole file, in parts that a Blob takes. A folder becomes a zip. */
export const contentBytes = async (fileName: string, content: Content): Promise<Uint8Array<ArrayBuffer>[]> =>
  (Array.isArray(content) ? content : await volumeBytes(fileName, content)).map(unshared);

/** A contour as binary STL or PLY. `space` is its grid's: 3D Slicer reads that from the file's comment. */
export async function writeContour(fileName: string, contour: Contour, space?: Grid['space']): Promise<Uint8Array[]> {
  const comment = space ? `SPACE=${space}` : 'Treeline contour';
  if (formatOf(fileName, 'a contour', CONTOUR_FORMATS) === '.ply') return encodePly(contour, comment).map(unshared);
  if (contour.triangles.length === 0 && contour.lines.length > 0)
    throw new InputError(fileName, 'STL holds only triangles, and this contour is a curve', 'Write .ply');
  return encodeStl(contour, comment);
}
