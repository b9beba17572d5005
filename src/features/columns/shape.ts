// A region's shape, whatever its values.
import type { Geometry, GridDescription, Vec3 } from '../../field/field.ts';
import { cross, dot, normalise } from '../../field/vectors.ts';
import { isLattice } from '../../tree/measure/chunks.ts';
import { spanOf, stepsOf } from '../../tree/measure/crofton.ts';
import { ellipseOf, momentRates } from '../../tree/measure/moments.ts';
import { along, type CellReader, type Column, dimensionOf, type Measured, withUnit } from './column.ts';

/** Each region's length, area or volume. A single slice's `volume` counts its thickness too, and this does not. */
function contents({ vertices: { geometry }, measures }: Measured): (row: number) => number {
  if (!isLattice(geometry)) return (row) => measures.volume[row];
  const cell = spanOf(stepsOf(geometry));
  return (row) => measures.size[row] * cell;
}

function diameters(measured: Measured): CellReader {
  const [content, dimension] = [contents(measured), dimensionOf(measured.vertices.geometry)];
  if (dimension === 3) return (row) => Math.cbrt((6 * content(row)) / Math.PI);
  return dimension === 2 ? (row) => Math.sqrt((4 * content(row)) / Math.PI) : content;
}

/** The world's x and y if the image lies in their plane; or else its own first axis, and a right angle from that. */
function planeOf(grid: GridDescription): Vec3[] {
  const [first, second] = stepsOf(grid).filter((step) => step !== undefined);
  if (first[2] === 0 && second[2] === 0)
    return [
      [1, 0, 0],
      [0, 1, 0],
    ];
  return [first, cross(cross(first, second), first)].map(normalise);
}

function orientations({ vertices: { geometry }, tally: { plainMoments } }: Measured): CellReader | undefined {
  if (!plainMoments || geometry.kind === 'mesh' || dimensionOf(geometry) !== 2) return undefined;
  const [x, y] = planeOf(geometry).map((unit) => momentRates(geometry, (step) => dot(step, unit)));
  return (row) => ellipseOf(plainMoments, row, x, y).angle;
}

function roundnesses(measured: Measured): CellReader | undefined {
  const [surfaces, content] = [measured.shape?.surfaces, contents(measured)];
  if (!surfaces) return undefined;
  if (dimensionOf(measured.vertices.geometry) === 2) return (row) => (4 * Math.PI * content(row)) / surfaces[row] ** 2;
  return (row) => (36 * Math.PI * content(row) ** 2) / surfaces[row] ** 3;
}

function axes({ vertices, shape }: Measured): CellReader | undefined {
  const factor = 2 * Math.sqrt(dimensionOf(vertices.geometry) + 2);
  return shape && ((row, index) => factor * shape.sigma[3 * row + index]);
}

const cellsOf = (numbers?: Float64Array): CellReader | undefined => numbers && ((row) => numbers[row]);

// biome-ignore format: a table
export const SHAPE_COLUMNS: Column[] = [
  { keys: ['diameter'], title: (field) => withUnit('Diameter', field), format: 'number',
    help: 'The diameter of the disc of its area, or of the ball of its volume',
    cells: (measured) => measured.shape && diameters(measured) },
  { keys: along('axis', '123'), title: (field) => withUnit('Axis lengths', field), format: 'number',
    help: 'The full axes of the ellipse or ellipsoid that has its second moments, whatever its values, longest first',
    cells: axes },
  { keys: ['orientation'], title: 'Orientation (°)', format: 'number',
    help: 'In an image: the angle of its longest axis from x towards y, above -90 and up to 90 degrees',
    cells: orientations },
  { keys: ['surface'], format: 'amount',
    title: (field) => (dimensionOf(field) === 2 ? withUnit('Perimeter', field) : withUnit('Surface', field, 2)),
    help: "On a grid: its surface, or in an image its perimeter, by Crofton's formula in 13 or 4 directions",
    cells: ({ shape }) => cellsOf(shape?.surfaces) },
  { keys: ['roundness'], title: 'Roundness', format: 'number',
    help: 'On a grid: 4πA/P² or 36πV²/S³, which is 1 for a disc or a ball. A region of a few samples can pass 1',
    cells: roundnesses },
];

/** Those that a field's table has once its shape is measured. */
export function shapeColumnsOf(geometry: Geometry): Column[] {
  const dimension = geometry.kind === 'grid' ? dimensionOf(geometry) : 0;
  const lacking = dimension < 2 ? ['orientation', 'surface', 'roundness'] : dimension > 2 ? ['orientation'] : [];
  return SHAPE_COLUMNS.filter(({ keys }) => !lacking.includes(keys[0]));
}
