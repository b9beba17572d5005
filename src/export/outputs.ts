import { InputError } from '../field/errors.ts';
import type { Field, Grid } from '../field/field.ts';
import { isEvenlySpaced } from '../field/grid/lattice.ts';
import { countSimplices } from '../field/grid/triangulation.ts';
import { bytesOf } from '../field/samples.ts';
import type { Skeleton, Tree } from '../field/tree.ts';
import { unshared } from '../io/sources/source.ts';
import { gzip } from '../io/writers/gzip.ts';
import { encodeNifti } from '../io/writers/nifti.ts';
import { encodeNpy } from '../io/writers/npy.ts';
import { encodeNrrd } from '../io/writers/nrrd.ts';
import type { Parts } from '../io/writers/parts.ts';
import { encodePly, encodeStl } from '../io/writers/surface.ts';
import { encodeCsv, encodeJson } from '../io/writers/table.ts';
import { unstructured } from '../io/writers/unstructured.ts';
import { encodeVti, encodeVtu } from '../io/writers/vtk.ts';
import { leafMask, simplifiedLabels } from '../tree/segment/labels.ts';
import type { Contour, Simplified } from '../tree/types.ts';
import { arcTable, branchTable, nodeTable } from './tables.ts';
import { arcLines, diagram, nodePoints, segmentationArrays } from './ttk.ts';

export type OutputKind = 'labels' | 'mask' | 'arcs' | 'nodes' | 'branches';

/** Those that place samples by an origin and a step along each axis. */
const IMAGE_FORMATS = ['.nrrd', '.nii', '.nii.gz', '.vti'];
const VOLUME_FORMATS = ['.raw', '.npy', ...IMAGE_FORMATS, '.vtu'];
const TABLE_FORMATS = ['.csv', '.json', '.vtu'];
const CONTOUR_FORMATS = ['.stl', '.ply'];

export const OUTPUT_FORMATS: Record<OutputKind, readonly string[]> = {
  labels: VOLUME_FORMATS,
  mask: VOLUME_FORMATS,
  arcs: TABLE_FORMATS,
  nodes: TABLE_FORMATS,
  branches: TABLE_FORMATS,
};

/** The tetrahedra whose ids fill 2 GiB, which is as much as one array may hold. */
const MOST_SIMPLICES = 2 ** 27 - 2 ** 20;

const TABLES = { arcs: arcTable, nodes: nodeTable, branches: branchTable };
const DRAWINGS = { arcs: arcLines, nodes: nodePoints, branches: diagram };

function formatOf(fileName: string, what: string, formats: readonly string[]): string {
  const format = formats.find((extension) => fileName.toLowerCase().endsWith(extension));
  if (format) return format;
  throw new InputError(fileName, `${what} cannot be written in this format`, `End the name in ${formats.join(', ')}`);
}

/** The output's format, as its extension. Throws if there is none such, or if it cannot hold the field. */
export function checkOutput(kind: OutputKind, fileName: string, field?: Field): string {
  const format = formatOf(fileName, `the ${kind}`, OUTPUT_FORMATS[kind]);
  if (!field || kind in TABLES) return format;
  if (IMAGE_FORMATS.includes(format) && (field.kind === 'mesh' || !isEvenlySpaced(field))) {
    throw new InputError(
      fileName,
      `${format} holds only evenly spaced grids, and ${field.name} is ${field.kind === 'mesh' ? 'a mesh' : 'not evenly spaced'}`,
      'Write .vtu, which keeps every position, or .npy or .raw',
    );
  }
  if (format === '.vtu' && field.kind === 'grid' && countSimplices(field.dims) > MOST_SIMPLICES) {
    throw new InputError(
      fileName,
      `a ${field.dims.join('x')} grid has too many cells for .vtu`,
      'Write .vti, .nrrd or .npy, or take a part with --crop',
    );
  }
  return format;
}

/** `skeleton` is given where the numbers are its arcs. */
async function encodeVolume(format: string, field: Field, numbers: Int32Array, skeleton?: Skeleton): Promise<Parts> {
  const grid = field as Grid;
  switch (format) {
    case '.npy':
      return encodeNpy(field, numbers);
    case '.nrrd':
      return encodeNrrd(grid, numbers);
    case '.nii':
      return encodeNifti(grid, numbers);
    case '.nii.gz':
      return gzip(encodeNifti(grid, numbers));
    case '.vti':
      return encodeVti(grid, segmentationArrays(field, numbers, skeleton));
    case '.vtu': {
      const pointData = segmentationArrays(field, numbers, skeleton);
      return encodeVtu({ ...unstructured(field), pointData });
    }
    default:
      return [bytesOf(numbers)];
  }
}

/** The labels of a skeleton's arcs, without a copy: a part can be a view of shared memory, which no Blob takes. */
export async function writeLabels(
  fileName: string,
  field: Field,
  labels: Int32Array,
  skeleton: Skeleton,
): Promise<Uint8Array[]> {
  return encodeVolume(checkOutput('labels', fileName, field), field, labels, skeleton);
}

/** A file's bytes, in parts that a Blob or a file stream takes, in the format of its name's extension. */
export async function writeOutput(
  kind: OutputKind,
  fileName: string,
  field: Field,
  tree: Tree,
  simplified: Simplified,
): Promise<Uint8Array[]> {
  const format = checkOutput(kind, fileName, field);
  let parts: Parts;
  if (kind === 'labels') parts = await encodeVolume(format, field, simplifiedLabels(tree, simplified), simplified);
  else if (kind === 'mask') parts = await encodeVolume(format, field, leafMask(tree, simplified));
  else if (format === '.vtu') parts = encodeVtu(DRAWINGS[kind](field, simplified, tree));
  else parts = (format === '.csv' ? encodeCsv : encodeJson)(TABLES[kind](field, simplified, tree));
  return parts.map(unshared);
}

/** A mask that is 1 on the given arcs of the simplified tree, and 0 elsewhere. */
export async function writeSelectionMask(
  fileName: string,
  field: Field,
  tree: Tree,
  simplified: Simplified,
  arcs: Iterable<number>,
): Promise<Uint8Array[]> {
  const format = checkOutput('mask', fileName, field);
  // Shifted by one, to make room for the label -1.
  const selected = new Uint8Array(simplified.arcDown.length + 1);
  for (const arc of arcs) if (arc >= 0) selected[arc + 1] = 1;
  const mask = simplifiedLabels(tree, simplified);
  for (let vertex = 0; vertex < mask.length; vertex++) mask[vertex] = selected[mask[vertex] + 1];
  return (await encodeVolume(format, field, mask)).map(unshared);
}

/** A contour as binary STL or PLY. `space` is its grid's: 3D Slicer reads that from the file's comment. */
export async function writeContour(fileName: string, contour: Contour, space?: Grid['space']): Promise<Uint8Array[]> {
  const comment = space ? `SPACE=${space}` : 'Treeline contour';
  if (formatOf(fileName, 'a contour', CONTOUR_FORMATS) === '.ply') return encodePly(contour, comment).map(unshared);
  if (contour.triangles.length === 0 && contour.lines.length > 0)
    throw new InputError(fileName, 'STL holds only triangles, and this contour is a curve', 'Write .ply');
  return encodeStl(contour, comment);
}
