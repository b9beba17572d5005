// What a variable's axes are: by the CF conventions' chapters 4 and 5, or by the attributes that Fiji and ilastik write.
import type { CfDimension } from '../../../field/header.ts';
import { type Axis, kindNamed } from '../../arrays/axes.ts';
import { readChunks } from '../../arrays/chunks.ts';
import { isAngle, isOfMap, seemsVertical, statedKind, unwrapped } from '../../conventions/cf-axes.ts';
import { portable } from './header.ts';
import { meaningOf } from './values.ts';
import { type Attributes, type Listed, numbersOf, textOf, type Variable } from './variable.ts';

/** Positions are held whole. */
const MOST_POSITIONS = 2 ** 24;

/** Nothing, if they are text or some are missing. */
async function readCoordinate(coordinate: Listed, signal?: AbortSignal): Promise<CfDimension['coordinate']> {
  const [count] = coordinate.shape;
  if (!coordinate.isNumeric || count > MOST_POSITIONS) return undefined;
  const variable = await coordinate.open();
  const meaning = meaningOf({ ...variable, attributes: withoutRange(variable.attributes) });
  const { slope, intercept } = meaning.scale;
  const stored = meaning.convert(await readChunks(variable, [{ start: 0, count, step: 1 }], [0, -1, -1], { signal }));
  if (meaning.missingValues.some((value) => stored.includes(value as never))) return undefined;
  return {
    type: slope === 1 && intercept === 0 ? meaning.type : 'float64',
    values: Array.from(stored as Float64Array, (value) => Number(value) * slope + intercept),
    attributes: portable(variable.attributes),
  };
}

/** Longitudes often run past the range that they state. */
const withoutRange = ({ valid_range, valid_min, valid_max, ...rest }: Attributes): Attributes => rest;

/** The names in ilastik's `axistags`, or in an `axes` such as "zyx" or "theta:y:x". */
function namesInAttributes(attributes: Attributes, rank: number): string[] {
  const tags = [...(textOf(attributes, 'axistags') ?? '').matchAll(/"key":\s*"(\w+)"/g)].map(([, key]) => key);
  const axes = textOf(attributes, 'axes') ?? '';
  return [tags, axes.split(':'), /^[tczyx]+$/i.test(axes) ? [...axes] : []].find(({ length }) => length === rank) ?? [];
}

export interface VariableAxes {
  axes: Axis[];
  /** Where the file names them all. */
  dimensions?: CfDimension[];
  notes: string[];
}

export async function axesOf(variable: Variable, signal?: AbortSignal): Promise<VariableAxes> {
  const { shape, attributes } = variable;
  const [listed, names] = [await variable.dimensions(), namesInAttributes(attributes, shape.length)];
  const axes: Axis[] = [];
  const named: CfDimension[] = [];
  const notes: string[] = [];
  const areVertical: boolean[] = [];
  let acrossMap = 0;
  for (const [index, size] of shape.entries()) {
    const { name = names[index], coordinate: given, stated: known } = listed[index] ?? {};
    const own = given?.shape.join() === `${size}` ? given : undefined;
    const stated = own?.attributes() ?? {};
    const kind = statedKind(stated) ?? kindNamed(name);
    const axis: Axis = { size, kind, unit: textOf(stated, 'units')?.replace(/^degrees?(_?[a-z]+)?$/i, 'deg') };
    const coordinate = own && (await readCoordinate(own, signal));
    if (own && kind !== 't' && kind !== 'c') {
      const { values = [] } = coordinate ?? {};
      const wraps = !isOrdered(values) && isAngle({ name: name ?? '', size, coordinate }, 0);
      const positions = wraps ? unwrapped(values) : coordinate?.values;
      if (isOrdered(positions)) axis.positions = positions;
      else {
        notes.push(`The coordinates in "${own.name}" are not numbers in order, so that axis counts samples.`);
        axis.unit = undefined;
      }
    }
    if (isOfMap(name, stated)) acrossMap++;
    axes.push({ ...axis, ...known, name });
    areVertical.push(seemsVertical(name, stated));
    if (listed[index]?.name) named.push({ name, size, ...(coordinate && { coordinate }) });
  }
  // Beside the two of a map, an axis is far more often months or members than height.
  for (const [index, axis] of acrossMap > 1 ? axes.entries() : [])
    if (!axis.kind && !areVertical[index]) axis.isLikelyFrames = true;
  const dimensions = named.length === shape.length ? named : undefined;
  // A series in time alone is a line.
  if (axes.every(({ kind }) => kind === 't' || kind === 'c'))
    return { axes: shape.map((size) => ({ size })), dimensions, notes };
  return { axes: withElementSize(axes, attributes), dimensions, notes };
}

function isOrdered(positions: readonly number[] | undefined): boolean {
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
