import { InputError } from '../field/errors.ts';
import type { Field, Grid } from '../field/field.ts';
import type { Samples } from '../field/samples.ts';
import type { Skeleton, Tree } from '../field/tree.ts';
import type { Vertices } from '../field/vertices.ts';
import { unshared } from '../io/sources/source.ts';
import type { Parts } from '../io/writers/parts.ts';
import { inOneRun, type SampleRuns } from '../io/writers/runs.ts';
import { encodePly, encodeStl } from '../io/writers/surface.ts';
import { encodeCsv, encodeJson, type Table } from '../io/writers/table.ts';
import { encodeVtu } from '../io/writers/vtk.ts';
import { leafArc } from '../tree/branches.ts';
import type { Measures } from '../tree/measure/sums.ts';
import { featureNumbers } from '../tree/segment/features.ts';
import { simplifiedLabels } from '../tree/segment/labels.ts';
import type { Contour, Simplified } from '../tree/types.ts';
import { arcTable, branchTable, nodeTable } from './tables.ts';
import { arcLines, diagram, nodePoints, regionTypes } from './ttk.ts';
import { checkVolume, formatOf, VOLUME_FORMATS } from './volume-formats.ts';
import { type EncodedVolume, encodeVolume, type Volume, volumeBytes } from './volumes.ts';

const TABLE_FORMATS = ['.csv', '.json'];
const TREE_FORMATS = [...TABLE_FORMATS, '.vtu'];
const CONTOUR_FORMATS = ['.stl', '.ply'];

const TABLES = { arcs: arcTable, nodes: nodeTable, branches: branchTable };
const DRAWINGS = { nodes: nodePoints, branches: diagram };

export type OutputKind = 'labels' | 'mask' | 'simplified' | 'features' | keyof typeof TABLES;

export const OUTPUT_FORMATS: Record<OutputKind, readonly string[]> = {
  labels: VOLUME_FORMATS,
  mask: VOLUME_FORMATS,
  simplified: VOLUME_FORMATS,
  features: TABLE_FORMATS,
  arcs: TREE_FORMATS,
  nodes: TREE_FORMATS,
  branches: TREE_FORMATS,
};

/** The output's format, as its extension. Throws if there is none such, or if it cannot hold the field. */
export function checkOutput(kind: OutputKind, fileName: string, field?: Field): string {
  const format = formatOf(
    fileName,
    kind === 'simplified' ? 'the simplified field' : `the ${kind}`,
    OUTPUT_FORMATS[kind],
  );
  return OUTPUT_FORMATS[kind] === VOLUME_FORMATS ? checkVolume(fileName, field) : format;
}

/** What an output holds: a volume that is yet to be encoded, or a table's bytes. */
export type Content = Volume | Parts;

/** A number for each vertex. `skeleton` is given where the numbers are its arcs. */
export function numbersContent(
  fileName: string,
  field: Field,
  numbers: Int32Array | SampleRuns,
  skeleton?: Skeleton,
): Volume {
  return {
    kind: skeleton ? 'labels' : 'mask',
    field,
    samples: numbers instanceof Int32Array ? inOneRun(numbers) : numbers,
    values: inOneRun(field.values),
    regionTypes: skeleton && /\.vt[iu]$/i.test(fileName) ? regionTypes(skeleton) : undefined,
  };
}

/** Other samples for a field. */
export const valuesContent = (field: Field, samples: Samples): Volume => ({
  kind: 'simplified',
  field,
  samples: inOneRun(samples),
});

export const tableContent = (fileName: string, table: Table): Parts =>
  (formatOf(fileName, 'a table', TABLE_FORMATS) === '.csv' ? encodeCsv : encodeJson)(table);

/** A tree's arcs, nodes or branches, as a table or a drawing. `measure` gives the measures of the arcs. */
export function treeContent(
  kind: keyof typeof TABLES,
  fileName: string,
  vertices: Vertices,
  simplified: Simplified,
  measure: () => Measures,
): Parts {
  const isDrawing = checkOutput(kind, fileName) === '.vtu';
  if (kind === 'arcs' && isDrawing) return encodeVtu(arcLines(vertices, simplified, measure().size));
  if (kind === 'arcs') return tableContent(fileName, arcTable(vertices, simplified, measure()));
  if (isDrawing) return encodeVtu(DRAWINGS[kind](vertices, simplified));
  return tableContent(fileName, TABLES[kind](vertices, simplified));
}

/** A file, or a folder, that is made as it is taken. Its parts can be views of shared memory. */
export const encodeContent = (fileName: string, content: Content): EncodedVolume | { parts: Parts } =>
  Array.isArray(content) ? { parts: content } : encodeVolume(fileName, content);

/** A whole file, in parts that a Blob takes. A folder becomes a zip. */
export const contentBytes = async (fileName: string, content: Content): Promise<Uint8Array<ArrayBuffer>[]> =>
  (Array.isArray(content) ? content : await volumeBytes(fileName, content)).map(unshared);

/** A mask that is 1 on the given arcs of the simplified tree, and 0 elsewhere. */
export async function writeSelectionMask(
  fileName: string,
  field: Field,
  tree: Tree,
  simplified: Simplified,
  arcs: Iterable<number>,
): Promise<Uint8Array[]> {
  // Shifted by one, to make room for the label -1.
  const selected = new Uint8Array(simplified.arcDown.length + 1);
  for (const arc of arcs) if (arc >= 0) selected[arc + 1] = 1;
  const mask = simplifiedLabels(tree, simplified);
  for (let vertex = 0; vertex < mask.length; vertex++) mask[vertex] = selected[mask[vertex] + 1];
  return contentBytes(fileName, numbersContent(fileName, field, mask));
}

/** A mask that is 1 where `mask` has a feature whose leaf arc is among the given ones, and 0 elsewhere. */
export async function writeSelectedFeatures(
  fileName: string,
  field: Field,
  mask: Int32Array,
  simplified: Simplified,
  arcs: Iterable<number>,
): Promise<Uint8Array[]> {
  const numbers = featureNumbers(simplified);
  const selected = new Uint8Array(numbers.length + 1);
  for (const arc of arcs) {
    const branch = simplified.arcBranch[arc];
    if (leafArc(simplified, branch) === arc) selected[numbers[branch]] = 1;
  }
  const chosen = mask.map((number) => selected[number]);
  return contentBytes(fileName, numbersContent(fileName, field, chosen));
}

/** A contour as binary STL or PLY. `space` is its grid's: 3D Slicer reads that from the file's comment. */
export async function writeContour(fileName: string, contour: Contour, space?: Grid['space']): Promise<Uint8Array[]> {
  const comment = space ? `SPACE=${space}` : 'Treeline contour';
  if (formatOf(fileName, 'a contour', CONTOUR_FORMATS) === '.ply') return encodePly(contour, comment).map(unshared);
  if (contour.triangles.length === 0 && contour.lines.length > 0)
    throw new InputError(fileName, 'STL holds only triangles, and this contour is a curve', 'Write .ply');
  return encodeStl(contour, comment);
}
