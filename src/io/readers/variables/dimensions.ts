// What a variable's axes are: by the CF conventions' chapters 4 and 5, or by the attributes that Fiji and ilastik write.
import { type Axis, type AxisKind, kindNamed } from '../../arrays/axes.ts';
import { readChunks } from '../../arrays/chunks.ts';
import { meaningOf } from './values.ts';
import { type Attributes, type Listed, numbersOf, textOf, type Variable } from './variable.ts';

/** Positions are held whole. */
const MOST_POSITIONS = 2 ** 24;

const KINDS_BY_UNIT: [AxisKind, RegExp][] = [
  ['x', /^degrees?_?e(ast)?$/i],
  ['y', /^degrees?_?n(orth)?$/i],
  ['t', /\ssince\s/i],
  ['z', /^([hk]?Pa|m?bar|millibars?|dbar|atm)$/],
];

/** From a coordinate variable's attributes. */
function statedKind(attributes: Attributes): AxisKind | undefined {
  const standardName = textOf(attributes, 'standard_name')?.replace(/^(grid|projection)_|_coordinate$/g, '');
  return (
    kindNamed(textOf(attributes, 'axis')) ??
    KINDS_BY_UNIT.find(([, units]) => units.test(textOf(attributes, 'units') ?? ''))?.[0] ??
    kindNamed(standardName) ??
    (textOf(attributes, 'positive') ? 'z' : undefined)
  );
}

/** Nothing, if they are text or some are missing. */
async function readPositions(coordinate: Listed, signal?: AbortSignal): Promise<Float64Array | undefined> {
  const [count] = coordinate.shape;
  if (!coordinate.isNumeric || count > MOST_POSITIONS) return undefined;
  const variable = await coordinate.open();
  const { convert, missingValues, scale } = meaningOf({ ...variable, attributes: withoutRange(variable.attributes) });
  const stored = convert(await readChunks(variable, [{ start: 0, count, step: 1 }], [0, -1, -1], { signal }));
  if (missingValues.some((value) => stored.includes(value as never))) return undefined;
  return Float64Array.from(stored as Float64Array, (value) => Number(value) * scale.slope + scale.intercept);
}

/** Longitudes often run past the range that they state. */
const withoutRange = ({ valid_range, valid_min, valid_max, ...rest }: Attributes): Attributes => rest;

/** The names in ilastik's `axistags`, or in an `axes` such as "zyx" or "theta:y:x". */
function namesInAttributes(attributes: Attributes, rank: number): string[] {
  const tags = [...(textOf(attributes, 'axistags') ?? '').matchAll(/"key":\s*"(\w+)"/g)].map(([, key]) => key);
  const axes = textOf(attributes, 'axes') ?? '';
  return [tags, axes.split(':'), /^[tczyx]+$/i.test(axes) ? [...axes] : []].find(({ length }) => length === rank) ?? [];
}

export async function axesOf(variable: Variable, signal?: AbortSignal): Promise<{ axes: Axis[]; notes: string[] }> {
  const { shape, attributes } = variable;
  const [dimensions, names] = [await variable.dimensions(), namesInAttributes(attributes, shape.length)];
  const axes: Axis[] = [];
  const notes: string[] = [];
  for (const [index, size] of shape.entries()) {
    const { name = names[index], coordinate: given } = dimensions[index] ?? {};
    const coordinate = given?.shape.join() === `${size}` ? given : undefined;
    const stated = coordinate?.attributes() ?? {};
    const kind = statedKind(stated) ?? kindNamed(name);
    const axis: Axis = { size, kind, unit: textOf(stated, 'units')?.replace(/^degrees?(_?[a-z]+)?$/i, 'deg') };
    if (coordinate && kind !== 't' && kind !== 'c') {
      const positions = await readPositions(coordinate, signal);
      if (isOrdered(positions)) axis.positions = positions;
      else {
        notes.push(`The coordinates in "${coordinate.name}" are not numbers in order, so that axis counts samples.`);
        axis.unit = undefined;
      }
    }
    axes.push(axis);
  }
  // A series in time alone is a line.
  if (axes.every(({ kind }) => kind === 't' || kind === 'c')) return { axes: shape.map((size) => ({ size })), notes };
  return { axes: withElementSize(axes, attributes), notes };
}

function isOrdered(positions: Float64Array | undefined): boolean {
  const way = Math.sign((positions?.at(-1) ?? 0) - (positions?.[0] ?? 0));
  return !!positions?.every((at, i) => Number.isFinite(at) && (i === 0 || (at - positions[i - 1]) * way > 0));
}

/** Fiji's HDF5 plugin gives the steps along z, y and x. */
function withElementSize(axes: Axis[], attributes: Attributes): Axis[] {
  const steps = numbersOf(attributes, 'element_size_um').map(Number);
  const inSpace = axes.filter(({ kind }) => kind !== 't' && kind !== 'c').slice(-3);
  if (steps.length < inSpace.length) return axes;
  return axes.map((axis) => {
    const index = inSpace.indexOf(axis);
    if (index < 0 || axis.positions) return axis;
    return { ...axis, unit: 'um', step: steps.at(axis.kind ? -1 - 'xyz'.indexOf(axis.kind) : index - inSpace.length) };
  });
}
