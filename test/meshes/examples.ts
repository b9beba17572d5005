// Small files of every format, each holding the same square or the same 3 x 2 x 2 grid.
import { deflateSync } from 'node:zlib';
import { bigEndian, chunks, joined } from './files.ts';

export const POINTS = [0, 0, 0.5, 9, 0, 1.5, 9, 9, -2, 0, 9, 4];
export const HEIGHTS = [0.5, 1.5, -2, 4];
export const EXAMPLES = [3, 1, 4, 1.5, 5, 9, 2, 6, -5, 3.25, 8, 7];

const rows = (prefix = '', suffix = '') =>
  chunks(POINTS, 3)
    .map((point) => `${prefix}${point.join(' ')}${suffix}\n`)
    .join('');
const base64 = (...parts) => joined(...parts).toString('base64');

export const xml = (type: string, attributes: string, body: string, root = '') =>
  `<?xml version="1.0"?>\n<VTKFile type="${type}" byte_order="LittleEndian" ${root}>\n<${type} ${attributes}>\n${body}\n</${type}>\n</VTKFile>\n`;

export const array = (name: string, numbers, type = 'Float32', more = '') =>
  `<DataArray type="${type}" Name="${name}" format="ascii" ${more}>\n${numbers.join(' ')}\n</DataArray>`;

export const binaryArray = (text: string, type = 'Float32') =>
  `<DataArray type="${type}" Name="f" format="binary">\n${text}\n</DataArray>`;

export const image = (arrays: string, root = '', extent = '0 2 0 1 0 1') =>
  xml(
    'ImageData',
    `WholeExtent="${extent}"`,
    `<Piece Extent="${extent}"><PointData>${arrays}</PointData></Piece>`,
    root,
  );

export const meshPiece = (points: number[], cells: number[][], types: number[], data = '', faces = '') =>
  `<Piece NumberOfPoints="${points.length / 3}" NumberOfCells="${cells.length}">${data}
<Points>${array('Points', points, 'Float32', 'NumberOfComponents="3"')}</Points>
<Cells>${array('connectivity', cells.flat(), 'Int64')}
${array(
  'offsets',
  cells.map((_, i) => cells.slice(0, i + 1).flat().length),
  'Int64',
)}
${array('types', types, 'UInt8')}${faces}</Cells></Piece>`;

export const unstructured = (...pieces: string[]) => xml('UnstructuredGrid', '', pieces.join('\n'));

export const ZLIB = 'compressor="vtkZLibDataCompressor"';

/** A header and the blocks of `bytes`, which are a whole number of blocks long. */
export function packed(bytes: Uint8Array, blockSize: number, lastSize = 0, pack = deflateSync) {
  const blocks = Array.from({ length: bytes.length / blockSize }, (_, i) =>
    pack(bytes.subarray(i * blockSize, (i + 1) * blockSize)),
  );
  return [Uint32Array.of(blocks.length, blockSize, lastSize, ...blocks.map(({ length }) => length)), joined(...blocks)];
}

export function appended(root: string, extent: string, ...data) {
  const head = image('<DataArray type="Float32" Name="f" format="appended" offset="0"/>', root, extent).replace(
    '</VTKFile>\n',
    '',
  );
  return joined(head, '<AppendedData encoding="raw">\n _', ...data, '\n</AppendedData>\n</VTKFile>\n');
}

export const legacy = (kind: string, format = 'ASCII') =>
  `# vtk DataFile Version 3.0\nA title\n${format}\nDATASET ${kind}\n`;

const samples = joined(Float32Array.from(EXAMPLES));
const lz4Literals = (bytes) => joined(Uint8Array.of(0xf0, bytes.length - 15), bytes);
const GRID = 'DIMENSIONS 3 2 2\nSPACING 1 1 1\nORIGIN 0 0 0\nPOINT_DATA 12\n';

export const GRIDS = {
  'text.vti': image(array('f', EXAMPLES)),
  'one-stream.vti': image(binaryArray(base64(Uint32Array.of(48), samples))),
  'two-streams.vti': image(binaryArray(base64(Uint32Array.of(48)) + base64(samples))),
  'wrapped.vti': image(
    binaryArray(base64(BigUint64Array.of(48n), samples).replace(/.{20}/g, '$&\n')),
    'header_type="UInt64"',
  ),
  'last-block-full.vti': image(
    binaryArray(
      packed(samples, 16)
        .map((part) => base64(part))
        .join(''),
    ),
    ZLIB,
  ),
  'last-block-sized.vti': appended(ZLIB, '0 2 0 1 0 1', ...packed(samples, 24, 24)),
  'lz4.vti': appended('compressor="vtkLZ4DataCompressor"', '0 2 0 1 0 1', ...packed(samples, 24, 0, lz4Literals)),
  'raw.vti': appended('', '0 2 0 1 0 1', Uint32Array.of(48), samples),
  'pieces.vtr': xml(
    'RectilinearGrid',
    'WholeExtent="4 6 0 1 0 1"',
    [1, 0]
      .map(
        (x) => `<Piece Extent="${4 + x} ${5 + x} 0 1 0 1"><!-- <Piece> -->
<PointData>${array(
          'f',
          EXAMPLES.filter((_, v) => [x, x + 1].includes(v % 3)),
        )}</PointData>
<Coordinates>${array('x', [x, x + 1])}${array('y', [0, 1])}${array('z', [0, 1])}</Coordinates></Piece>`,
      )
      .join('\n'),
  ),
  'text.vtk': `${legacy('STRUCTURED_POINTS')}${GRID}SCALARS f float\nLOOKUP_TABLE own\n${EXAMPLES.join(' ')}\nLOOKUP_TABLE own 1\n0 0 0 1\n`,
  'no-table.vtk': `${legacy('STRUCTURED_POINTS').replace('A title', '')}${GRID}SCALARS f double 1\n${EXAMPLES.join('\n')}`,
  'binary.vtk': joined(
    legacy('STRUCTURED_POINTS', 'BINARY'),
    GRID,
    'FIELD all 3\nNULL_ARRAY\nwindows 2 12 long\n',
    new Int32Array(24).fill(1),
    '\nf 1 12 float\n',
    bigEndian(Float32Array.from(EXAMPLES)),
    '\n',
  ),
};

export const plyHeader = (
  format: string,
  vertex = '',
  rest = 'element face 1\nproperty list uchar int vertex_indices\n',
) =>
  `ply\nformat ${format} 1.0\ncomment Zoë's\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\n${vertex}${rest}end_header\n`;

const facets = chunks([0, 1, 2, 0, 2, 3], 3).map((triangle) => triangle.map((v) => POINTS.slice(3 * v, 3 * v + 3)));
const binaryFacets = facets.flatMap((corners) => [Float32Array.of(0, 0, 1, ...corners.flat()), new Uint16Array(1)]);
const textFacet = (corners) =>
  `facet normal 0 0 1\nouter loop\n${corners.map((corner) => `vertex ${corner.join(' ')}\n`).join('')}endloop\nendfacet\n`;

export const SQUARES = {
  'quad.vtu': unstructured(meshPiece(POINTS, [[0, 1, 2, 3]], [9])),
  'strip.vtp': xml(
    'PolyData',
    '',
    `<Piece NumberOfPoints='4' NumberOfStrips='1'><Points>${array('', POINTS)}</Points><Strips>${array('connectivity', [1, 2, 0, 3], 'Int32')}${array('offsets', [4], 'Int32')}</Strips></Piece>`,
  ),
  'old.vtk': `${legacy('UNSTRUCTURED_GRID')}POINTS 4 float\n${rows()}CELLS 2 7\n1 0\n4 0 1 2 3\nCELL_TYPES 2\n1 9\n`,
  'new.vtk': `${legacy('POLYDATA')}POINTS 4 float\n${rows()}POLYGONS 2 4\nOFFSETS vtktypeint64\n0 4\nCONNECTIVITY vtktypeint64\n0 1 2 3\nPOINT_DATA 4\nNORMALS n float\n${rows()}`,
  'text.ply': `${plyHeader('ascii', 'property float nx\nproperty uchar red\n')}${rows('', ' 1 255')}4 0 1 2 3\n`,
  'little.ply': joined(
    plyHeader(
      'binary_little_endian',
      '',
      'element face 1\nproperty list uchar float texcoord\nproperty list uchar ushort vertex_index\n',
    ),
    Float32Array.from(POINTS),
    '\x01',
    Float32Array.of(0.5),
    '\x04',
    Uint16Array.of(0, 1, 2, 3),
  ),
  'strips.ply': joined(
    plyHeader('binary_big_endian', '', 'element tristrips 1\nproperty list int int vertex_indices\n'),
    bigEndian(Float32Array.from(POINTS)),
    bigEndian(Int32Array.of(7, 0, 1, 2, -1, 0, 2, 3)),
  ),
  'corners.obj': `# Zoë\nmtllib a.mtl\no v\n${rows('v ', ' 0.1 0.2 0.3')}vt 0 0\nvn 0 0 1\ns off\nf 1/1/1 2//1 \\\n 3/1 4 # a quad\n`,
  'relative.obj': `${rows('v\t')}f -4 -3 -2\ng second\nf -4 -2 -1`,
  'plain.off': `# first\nOFF\n\n4 1 0\n${POINTS.join(' ')}\n4 0 1 2 3 255 0 0\n`,
  'glued.off': `OFF4 1 4\n${rows()}4 0 1 2 3\n`,
  'unannounced.off': `OFF\n4 1 0\n${rows('', ' 9 9 9')}4 0 1 2 3\n`,
  'nameless.off': `4 1\n${rows()}4 0 1 2 3\n`,
  'colours.off': `CNOFF 4 1 0\n${rows('', ' 0 0 1 9 9 9 255')}4 0 1 2 3\n`,
  'weighted.off': `4nOFF\n3\n4 1 0\n${chunks(POINTS, 3)
    .map((point) => `${point.map((c) => 2 * c).join(' ')} 2\n`)
    .join('')}4 0 1 2 3\n`,
  'binary.off': joined(
    'OFF BINARY\n',
    bigEndian(Int32Array.of(4, 1, 0)),
    bigEndian(Float32Array.from(POINTS)),
    bigEndian(Int32Array.of(4, 0, 1, 2, 3, 1, 0)),
  ),
  'text.stl': facets.map((corners) => `solid vertex\n${textFacet(corners)}endsolid vertex\n`).join(''),
  'binary.stl': joined('solid facet normal'.padEnd(80), Uint32Array.of(2), ...binaryFacets),
  'padded.stl': joined('solid'.padEnd(80), Uint32Array.of(2), ...binaryFacets, '\0\0'),
  'uncounted.stl': joined(new Uint8Array(84), ...binaryFacets),
};
