import type { Coordinates, GridDescription } from '../../field/field.ts';
import { bytesOf, type Samples, sampleBytes, sampleType } from '../../field/samples.ts';
import { encodeText } from './parts.ts';
import type { SampleRuns } from './runs.ts';

/** With `Runs`, arrays may be runs, which take their place among the file's bytes. */
type VtkFile<Runs> = (Uint8Array | Runs)[];

export interface NamedArray<Runs = never> {
  name: string;
  values: Samples | Runs;
  components?: number;
}

/** Cells of one size, from 1 for vertices to 4 for tetrahedra. */
export interface VtkCells {
  size: number;
  ids: Int32Array | Uint32Array;
}

export interface Unstructured<Runs = never> {
  points: Coordinates;
  cells: VtkCells[];
  pointData: NamedArray<Runs>[];
  cellData?: NamedArray[];
}

/** VTK's numbers for a vertex, a line, a triangle and a tetrahedron. */
const SIMPLEX_TYPES = [1, 3, 5, 10];

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&apos;' };

/** XML cannot hold control characters at all, so they become spaces. */
const escapeXml = (text: string): string =>
  text.replace(/[&<>"'\p{Cc}\ufffe\uffff]/gu, (character) => ENTITIES[character] ?? ' ');

/** Collects the arrays of a file, which follow its XML as they are in memory. */
class Appended<Runs extends SampleRuns> {
  private readonly parts: VtkFile<Runs> = [];
  private offset = 0;

  /** The element for an array made of `blocks` in turn. */
  array(name: string, blocks: (Samples | Runs)[], components = 1): string {
    const own = ArrayBuffer.isView(blocks[0]) ? sampleType(blocks[0] as Samples) : blocks[0].type;
    const type = own.replace(/^u?./, (initial) => initial.toUpperCase());
    const bytes = blocks.reduce((sum, block) => sum + block.length * sampleBytes(own), 0);
    const element = `<DataArray type="${type}" Name="${escapeXml(name)}" NumberOfComponents="${components}" format="appended" offset="${this.offset}"/>`;
    this.parts.push(
      bytesOf(BigUint64Array.of(BigInt(bytes))),
      ...blocks.map((block) => (ArrayBuffer.isView(block) ? bytesOf(block) : block)),
    );
    this.offset += 8 + bytes;
    return element;
  }

  /** The first array is the active one. */
  section(tag: string, arrays: NamedArray<Runs>[]): string[] {
    if (arrays.length === 0) return [];
    const elements = arrays.map(({ name, values, components }) => this.array(name, [values], components));
    return nest(tag, ` Scalars="${escapeXml(arrays[0].name)}"`, elements);
  }

  file(type: string, attributes: string, piece: string[]): VtkFile<Runs> {
    const lines = [
      '<?xml version="1.0"?>',
      `<VTKFile type="${type}" version="1.0" byte_order="LittleEndian" header_type="UInt64">`,
      ...nest(type, attributes, piece),
      '<AppendedData encoding="raw">',
      '_',
    ];
    return [encodeText(lines.join('\n')), ...this.parts, encodeText('\n</AppendedData>\n</VTKFile>\n')];
  }
}

const nest = (tag: string, attributes: string, lines: string[]): string[] => [
  `<${tag}${attributes}>`,
  ...lines.map((line) => `  ${line}`),
  `</${tag}>`,
];

export function encodeVti<Runs extends SampleRuns = never>(
  { dims, origin, spacing, direction }: GridDescription,
  pointData: NamedArray<Runs>[],
): VtkFile<Runs> {
  const data = new Appended<Runs>();
  const extent = dims.map((size) => `0 ${size - 1}`).join(' ');
  const matrix = [0, 1, 2].flatMap((row) => direction.map((axis) => axis[row]));
  return data.file(
    'ImageData',
    ` WholeExtent="${extent}" Origin="${origin.join(' ')}" Spacing="${spacing.join(' ')}" Direction="${matrix.join(' ')}"`,
    nest('Piece', ` Extent="${extent}"`, data.section('PointData', pointData)),
  );
}

export function encodeVtu<Runs extends SampleRuns = never>({
  points,
  cells,
  pointData,
  cellData = [],
}: Unstructured<Runs>): VtkFile<Runs> {
  const count = cells.reduce((sum, { size, ids }) => sum + ids.length / size, 0);
  const [offsets, types] = [new Int32Array(count), new Uint8Array(count)];
  let [cell, end] = [0, 0];
  for (const { size, ids } of cells) {
    types.fill(SIMPLEX_TYPES[size - 1], cell, cell + ids.length / size);
    for (let at = 0; at < ids.length; at += size) offsets[cell++] = end += size;
  }
  const connectivity = cells.map(({ ids }) => new Int32Array(ids.buffer, ids.byteOffset, ids.length));
  const data = new Appended<Runs>();
  const piece = nest('Piece', ` NumberOfPoints="${points.length / 3}" NumberOfCells="${count}"`, [
    ...data.section('PointData', pointData),
    ...data.section('CellData', cellData),
    ...nest('Points', '', [data.array('Points', [points], 3)]),
    ...nest('Cells', '', [
      data.array('connectivity', connectivity),
      data.array('offsets', [offsets]),
      data.array('types', [types]),
    ]),
  ]);
  return data.file('UnstructuredGrid', '', piece);
}
