import type { Coordinates } from '../../../field/field.ts';
import { checkSizes, countOf } from '../../arrays/crop.ts';
import { perAxis } from '../../arrays/geometry.ts';
import { checkArrayCount, damaged, type Parsed, quote, type Reader, unsupported } from '../../reader.ts';
import { readAll } from '../../sources/source.ts';
import { ascii, parseNumber } from '../../text.ts';
import type { ReadOptions } from '../../types.ts';
import { assembleMesh } from '../mesh/assemble.ts';
import { type CellLists, POLY_SHAPES, typedCells } from './cell-types.ts';
import { assembleGrid, cellDims, dimsOf, placeImage, toFloats, type VtkPlacement } from './grid.ts';
import { LegacyScanner } from './legacy-arrays.ts';
import { readAttribute, readFieldData, type Section } from './legacy-attributes.ts';
import { readCells, readIds, withPolyhedra } from './legacy-cells.ts';

const POLY_KEYWORDS = ['VERTICES', 'LINES', 'POLYGONS', 'TRIANGLE_STRIPS'];
const AXIS_KEYWORDS = ['X_COORDINATES', 'Y_COORDINATES', 'Z_COORDINATES'];
/** The keywords that a fixed count of numbers follows. */
const SETTINGS = new Map(
  Object.entries({ DIMENSIONS: 3, EXTENT: 6, ORIGIN: 3, SPACING: 3, ASPECT_RATIO: 3, DIRECTION: 9 }),
);
const GRIDS = ['STRUCTURED_POINTS', 'RECTILINEAR_GRID', 'STRUCTURED_GRID'];
const MESHES = ['POLYDATA', 'UNSTRUCTURED_GRID'];
const LONGEST_HEADER = 4096;

/** What the keywords of a file have said. */
interface Contents {
  settings: Record<string, number[] | undefined>;
  coordinates: Record<string, Coordinates | undefined>;
  cells: Record<string, CellLists | undefined>;
  types?: Uint32Array;
  sections: Section[];
}

/** The kind of data set. The title before it can be any words, or none. */
function readHeader(text: LegacyScanner): string {
  const found = /^[ \t]*(ASCII|BINARY)\s+DATASET\s+(\S+)/im.exec(ascii(text.bytes, 0, LONGEST_HEADER));
  if (!found) throw damaged(text.file, 'its header lacks ASCII or BINARY, and then DATASET');
  text.binary = found[1].toUpperCase() === 'BINARY';
  text.at = found.index + found[0].length;
  const kind = found[2].toUpperCase();
  if (GRIDS.includes(kind) || MESHES.includes(kind)) return kind;
  throw unsupported(text.file, `the data set ${quote(kind)}`, 'Save it as one image, grid or mesh');
}

async function readContents(text: LegacyScanner): Promise<Contents> {
  const contents: Contents = { settings: {}, coordinates: {}, cells: {}, sections: [] };
  const { settings, coordinates, cells, sections } = contents;
  for (let keyword = text.keyword(); keyword; keyword = text.keyword()) {
    const section = sections.at(-1);
    checkArrayCount(text.file, sections.length + (section?.arrays.length ?? 0));
    const length = SETTINGS.get(keyword);
    if (length) settings[keyword] = Array.from({ length }, () => text.number());
    else if (keyword === 'POINTS' || AXIS_KEYWORDS.includes(keyword)) {
      const count = text.count(keyword);
      coordinates[keyword] = toFloats(await text.numbers(text.word(), count, keyword === 'POINTS' ? 3 : 1)());
    } else if (keyword === 'CELLS' || POLY_KEYWORDS.includes(keyword)) cells[keyword] = await readCells(text);
    else if (keyword === 'CELL_TYPES') contents.types = await readIds(text, 'int', text.count(keyword));
    else if (keyword === 'POINT_DATA') sections.push({ on: 'points', tuples: text.count(keyword), arrays: [] });
    else if (keyword === 'CELL_DATA') sections.push({ on: 'cells', tuples: text.count(keyword), arrays: [] });
    else if (keyword === 'FIELD') readFieldData(text, section);
    else if (keyword.startsWith('#')) text.line();
    else if (!section || !readAttribute(text, keyword, section)) {
      const stray = parseNumber(keyword) === undefined && !text.binary;
      throw damaged(
        text.file,
        stray
          ? `${quote(keyword)} stands where a keyword should`
          : 'a count in it does not match the numbers that follow',
      );
    }
  }
  return contents;
}

function arraysOf(file: string, { sections }: Contents, counts: Record<Section['on'], number>): Section['arrays'] {
  for (const { on, tuples, arrays } of sections) {
    if (arrays.length === 0 || tuples === counts[on]) continue;
    throw damaged(file, `it has data for ${tuples} ${on}, which does not match its count of ${counts[on]}`);
  }
  const all = sections.flatMap(({ arrays }) => arrays);
  checkArrayCount(file, all.length);
  return all;
}

function toGrid(file: string, kind: string, contents: Contents, options: ReadOptions): Promise<Parsed> {
  const { DIMENSIONS = [0, 0, 0], EXTENT, ORIGIN = [], SPACING, ASPECT_RATIO = [], DIRECTION = [] } = contents.settings;
  const extent = EXTENT ?? DIMENSIONS.flatMap((size) => [0, size - 1]);
  const dims = dimsOf(extent);
  checkSizes(file, dims);
  const coordinates = (keyword: string, length: number): Coordinates => {
    const values = contents.coordinates[keyword];
    if (values?.length !== length) throw damaged(file, `its ${keyword} do not match its dimensions ${dims.join('x')}`);
    return values;
  };
  let placement: VtkPlacement;
  if (kind === 'STRUCTURED_POINTS') placement = placeImage(extent, ORIGIN, SPACING ?? ASPECT_RATIO, DIRECTION);
  else if (kind === 'STRUCTURED_GRID') placement = { points: coordinates('POINTS', 3 * countOf(dims)) };
  else placement = { axes: perAxis((axis) => Float64Array.from(coordinates(AXIS_KEYWORDS[axis], dims[axis]))) };
  const arrays = arraysOf(file, contents, { points: countOf(dims), cells: countOf(cellDims(dims)) });
  return assembleGrid(file, { dims, placement, arrays }, options);
}

function toMesh(file: string, contents: Contents, options: ReadOptions): Promise<Parsed> {
  const { coordinates, cells, types = new Uint32Array() } = contents;
  const points = coordinates.POINTS ?? new Float32Array();
  const typed = cells.CELLS && typedCells(file, withPolyhedra(file, cells.CELLS, types), types);
  const blocks = typed
    ? [typed.cells]
    : POLY_SHAPES.flatMap((shape, i) => {
        const lists = cells[POLY_KEYWORDS[i]];
        return lists ? [{ ...lists, shape: () => shape }] : [];
      });
  const count = blocks.reduce((sum, { offsets }) => sum + offsets.length - 1, 0);
  const arrays = arraysOf(file, contents, { points: points.length / 3, cells: count });
  return assembleMesh(file, { points, blocks, arrays, notes: typed?.notes }, options);
}

/** Legacy VTK files, from version 1.0 to 5.1. */
export const read: Reader = async (source, options) => {
  const text = new LegacyScanner(source.name, await readAll(source));
  text.signal = options.signal;
  const kind = readHeader(text);
  const contents = await readContents(text);
  return GRIDS.includes(kind) ? toGrid(source.name, kind, contents, options) : toMesh(source.name, contents, options);
};
