import type { Coordinates, Vec3 } from '../../../field/field.ts';
import { allocateSamples, bytesOf, type Samples, sampleType } from '../../../field/samples.ts';
import { checkSizes, countOf } from '../../arrays/crop.ts';
import { perAxis } from '../../arrays/geometry.ts';
import { damaged, type Parsed } from '../../reader.ts';
import type { ReadOptions } from '../../types.ts';
import { assembleGrid, cellDims, dimsOf, placeImage, toFloats, type VtkPlacement } from './grid.ts';
import type { XmlArrays } from './xml-arrays.ts';
import { attributeArrays, type Piece, piecePoints } from './xml-attributes.ts';
import { childOf, childrenOf, numbersIn, type XmlElement } from './xml-document.ts';

/** A box of samples within a grid. */
interface Box {
  start: Vec3;
  dims: Vec3;
}

/** Copies each part into its box of a grid of `dims`. Neighbouring pieces share their boundary. */
function mosaic(file: string, dims: Vec3, boxes: Box[], parts: Samples[]): Samples {
  const gap = damaged(file, 'its pieces do not cover its extent');
  if (boxes.reduce((sum, box) => sum + countOf(box.dims), 0) < countOf(dims)) throw gap;
  const components = parts[0].length / countOf(boxes[0].dims);
  const whole = allocateSamples(sampleType(parts[0]), countOf(dims) * components);
  const [target, width] = [bytesOf(whole), components * whole.BYTES_PER_ELEMENT];
  const covered = new Uint8Array(countOf(dims));
  for (const [
    i,
    {
      start,
      dims: [nx, ny, nz],
    },
  ] of boxes.entries()) {
    const bytes = bytesOf(parts[i]);
    for (let row = 0; row < ny * nz; row++) {
      const to = start[0] + dims[0] * (start[1] + (row % ny) + dims[1] * (start[2] + Math.floor(row / ny)));
      target.set(bytes.subarray(row * nx * width, (row + 1) * nx * width), to * width);
      covered.fill(1, to, to + nx);
    }
  }
  if (covered.includes(0)) throw gap;
  return whole;
}

function extentsOf(file: string, dataset: XmlElement): { element: XmlElement; extent: number[] }[] {
  const all = childrenOf(dataset, 'Piece').map((element) => {
    const own = numbersIn(element, 'Extent');
    return { element, extent: own.length > 0 ? own : numbersIn(dataset, 'WholeExtent') };
  });
  // A piece that ends before it starts is an empty one.
  const filled = all.filter(({ extent }) => !dimsOf(extent).some((size) => size <= 0));
  if (filled.length === 0) throw damaged(file, 'it has no piece with any points');
  for (const { extent } of filled) checkSizes(file, dimsOf(extent));
  return filled;
}

/** Image data, a rectilinear grid or a structured grid: as much of its whole extent as its pieces span. */
export async function readXmlGrid(arrays: XmlArrays, dataset: XmlElement, options: ReadOptions): Promise<Parsed> {
  const { file } = arrays;
  const extents = extentsOf(file, dataset);
  const whole = extents.reduce(
    (hull, { extent }) => hull.map((end, i) => (i % 2 ? Math.max : Math.min)(end, extent[i])),
    extents[0].extent,
  );
  const dims = dimsOf(whole);
  const pieces = extents.map(({ element, extent }): Piece & Box => {
    const own = dimsOf(extent);
    const start = perAxis((axis) => extent[2 * axis] - whole[2 * axis]);
    return { element, start, dims: own, points: countOf(own), cells: countOf(cellDims(own)) };
  });

  async function gather(
    size: Vec3,
    boxes: Box[],
    read: (piece: Piece & Box) => Promise<Samples>,
  ): Promise<Coordinates> {
    const parts: Coordinates[] = [];
    for (const piece of pieces) parts.push(toFloats(await read(piece)));
    if (parts.length === 1) return parts[0];
    return mosaic(
      file,
      size,
      boxes,
      parts.map((part) => new Float64Array(part)),
    ) as Float64Array;
  }

  async function readAxis(axis: number): Promise<Float64Array> {
    const boxes = pieces.map((piece): Box => ({ start: [piece.start[axis], 0, 0], dims: [piece.dims[axis], 1, 1] }));
    const steps = await gather([dims[axis], 1, 1], boxes, (piece) =>
      arrays.samples(
        arrays.within(childOf(piece.element, 'Coordinates'))[axis],
        `${'xyz'[axis]} axis`,
        piece.dims[axis],
      ),
    );
    return new Float64Array(steps);
  }

  let placement: VtkPlacement;
  if (dataset.tag === 'rectilineargrid')
    placement = { axes: [await readAxis(0), await readAxis(1), await readAxis(2)] };
  else if (dataset.tag === 'structuredgrid')
    placement = { points: await gather(dims, pieces, (piece) => piecePoints(arrays, piece)) };
  else
    placement = placeImage(
      whole,
      numbersIn(dataset, 'Origin'),
      numbersIn(dataset, 'Spacing'),
      numbersIn(dataset, 'Direction'),
    );

  const cellBoxes = pieces.map(({ start, dims }) => ({ start, dims: cellDims(dims) }));
  const offered = attributeArrays(arrays, pieces, (parts, on) =>
    on === 'points' ? mosaic(file, dims, pieces, parts) : mosaic(file, cellDims(dims), cellBoxes, parts),
  );
  return assembleGrid(file, { dims, placement, arrays: offered }, options);
}
