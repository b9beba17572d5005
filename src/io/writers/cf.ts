// A volume as a variable by the CF conventions, under its source's dimensions and coordinates, so that the two align.
import { isGeographic } from '../../field/coordinates/globe.ts';
import type { GridDescription } from '../../field/field.ts';
import { signedSteps } from '../../field/grid/lattice.ts';
import { type CfAttributes, type CfDimension, type CfHeader, keptPart } from '../../field/header.ts';
import { SAMPLE_ARRAYS, type Samples } from '../../field/samples.ts';
import { countOf } from '../arrays/crop.ts';
import { datesOf } from '../conventions/cf-time.ts';
import { frameIndices, instantOf, type TimeAxis, unravel } from './frames.ts';
import { encodeNetcdf, type NetcdfVariable } from './netcdf.ts';
import { type FileLayout, inOneRun, type SampleRuns } from './runs.ts';
import type { VolumeKind } from './zarr-layout.ts';

const LONG_NAMES = { labels: 'arc of the tree, or -1', mask: 'number of the feature, or 0' };
const ON_GLOBE: [string, CfAttributes][] = [
  ['lon', { units: 'degrees_east', standard_name: 'longitude', axis: 'X' }],
  ['lat', { units: 'degrees_north', standard_name: 'latitude', axis: 'Y' }],
];
/** Coordinates of other types are written as float64. */
const CLASSIC_TYPES = ['int8', 'int16', 'int32', 'float32'];
/** Some 2,000 years. */
const MOST_SECONDS = 2 ** 36;

/** The variable's dimensions, and the coordinates that lie along another's dimension, or along none. */
interface Placing {
  dimensions: CfDimension[];
  others: { dimension: CfDimension; along: CfDimension[] }[];
}

/** Some of a dimension's indices. */
function taken(dimension: CfDimension, indices: readonly number[]): CfDimension {
  const { coordinate } = dimension;
  const values = indices.map((index) => coordinate?.values[index] ?? index);
  const isAll = indices.length === dimension.size;
  const kept = coordinate ?? (isAll ? undefined : { type: 'int32' as const, attributes: {} });
  return { ...dimension, size: indices.length, coordinate: kept && { ...kept, values } };
}

function spaceOfSource(grid: GridDescription, { dimensions }: CfHeader): CfDimension[] {
  const { start, steps } = keptPart(grid);
  const keptAlong = (axis: number): number[] =>
    Array.from({ length: grid.dims[axis] }, (_, i) => start[axis] + i * steps[axis]);
  return [2, 1, 0].flatMap((axis) =>
    dimensions.filter((dimension) => dimension.axis === axis).map((dimension) => taken(dimension, keptAlong(axis))),
  );
}

function spaceOfGrid(grid: GridDescription): CfDimension[] {
  const { dims, origin, unit, axes, basis } = grid;
  const steps = signedSteps(grid) ?? grid.spacing;
  return (dims[2] > 1 ? [2, 1, 0] : [1, 0]).map((axis) => {
    const plain: (typeof ON_GLOBE)[0] = ['xyz'[axis], { axis: 'XYZ'[axis], ...(unit && { units: unit }) }];
    const [name, attributes] = (isGeographic(grid) && ON_GLOBE[axis]) || plain;
    const at = (i: number): number =>
      axes && (basis || signedSteps(grid)) ? axes[axis][i] : origin[axis] + i * steps[axis];
    const values = Array.from({ length: dims[axis] }, (_, i) => at(i));
    return { name, size: dims[axis], coordinate: { type: 'float64', values, attributes } };
  });
}

/** The seconds from one date to another. In a model's calendar they are found by halving, from the dates that it gives. */
function secondsBetween(first: string, date: string, calendar: string | undefined): number {
  if (!calendar) return (instantOf(date) - instantOf(first)) / 1000;
  const digits = (text = ''): string => text.replace(/\D/g, '').padEnd(17, '0');
  const dateAt = (seconds: number): string | undefined => datesOf([seconds], `seconds since ${first}`, calendar)?.[0];
  const isBefore = (seconds: number): boolean => {
    const found = dateAt(seconds);
    return found ? found.startsWith('-') || digits(found) < digits(date) : seconds < 0;
  };
  let [low, high] = [-MOST_SECONDS, MOST_SECONDS];
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if (isBefore(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** For frames that are not those of one variable, such as numbered files. `like` is the time of the first. */
function dimensionOfTimes({ times }: TimeAxis, like?: CfDimension): CfDimension {
  const [first] = times;
  const stated = like?.coordinate?.attributes.calendar?.toString();
  const calendar = /gregorian|standard/i.test(stated ?? '') ? undefined : stated;
  const areDates = typeof first === 'string';
  const values = times.map((time) => (areDates ? secondsBetween(first, `${time}`, calendar) : Number(time)));
  const units = `seconds since ${`${first}`.replace('T', ' ').replace(/Z$/, '')}`;
  const attributes = { axis: 'T', ...(areDates && { units, calendar: calendar ?? 'proleptic_gregorian' }) };
  return { name: like?.name ?? 'time', size: times.length, coordinate: { type: 'float64', values, attributes } };
}

/** The frames, and the dimensions of the source that were read at one index. */
function beyondSpace(all: readonly CfDimension[], frames: TimeAxis | undefined): Placing {
  const beyond = all.filter(({ axis }) => axis === undefined);
  const fixed = (others: CfDimension[]): Placing['others'] =>
    beyond
      .filter((dimension) => !others.includes(dimension))
      .map((dimension) => ({ dimension: taken(dimension, [dimension.index ?? 0]), along: [] }));
  if (!frames) return { dimensions: [], others: fixed([]) };
  const ofFrames = beyond.filter(({ isFrames }) => isFrames);
  const long = ofFrames.filter(({ size }) => size > 1);
  const [indices, sizes] = [frameIndices(frames), long.map(({ size }) => size)];
  if (long.length === 0 || indices.some((index) => index >= countOf(sizes))) {
    const like = ofFrames.find(({ coordinate }) => / since /.test(`${coordinate?.attributes.units}`)) ?? ofFrames[0];
    return { dimensions: [dimensionOfTimes(frames, like)], others: fixed([like, ...long]) };
  }
  if (indices.length === countOf(sizes)) return { dimensions: long, others: fixed(long) };
  const corners = indices.map((index) => unravel(index, sizes));
  const parts = long.map((dimension, own) =>
    taken(
      dimension,
      corners.map((corner) => corner[own]),
    ),
  );
  if (long.length === 1) return { dimensions: parts, others: fixed(long) };
  // Some of the frames of an ensemble, say, are no block of members and times.
  const along = [{ name: 'frame', size: indices.length }];
  return { dimensions: along, others: [...fixed(long), ...parts.map((dimension) => ({ dimension, along }))] };
}

/** Gives names that NetCDF allows, each once. */
function namer(): (wanted: string) => string {
  const given = new Set<string>();
  return (wanted) => {
    let name = wanted.normalize().replace(/^[^\p{L}\p{N}]|[/\p{Cc}]|\s$/gu, '_') || '_';
    while (given.has(name)) name += '_';
    given.add(name);
    return name;
  };
}

export function cfCaveats(grid: GridDescription): string[] {
  if (grid.header?.format === 'cf') return [];
  if (!signedSteps(grid))
    return ['it keeps the spacing and the origin, but not that the axes are turned. Write .nrrd to keep that'];
  return grid.header?.format === 'geotiff' && !isGeographic(grid)
    ? ["it keeps the map's coordinates, but not their system. Write .tif to keep that"]
    : [];
}

/** The dimensions go from time to x, as the samples come. Readers of NetCDF match them by name, in any order. */
export function encodeCf(grid: GridDescription, samples: SampleRuns, kind: VolumeKind, frames?: TimeAxis): FileLayout {
  const source = grid.header?.format === 'cf' ? grid.header : undefined;
  const beyond = beyondSpace(source?.dimensions ?? [], frames);
  const dimensions = [...beyond.dimensions, ...(source ? spaceOfSource(grid, source) : spaceOfGrid(grid))];
  const others = beyond.others.filter(({ dimension }) => dimension.coordinate);
  const unique = namer();
  const names = new Map(
    [...dimensions, ...others.map(({ dimension }) => dimension)].map((each) => [each, unique(each.name)]),
  );
  const named = (dimension: CfDimension): NetcdfVariable['dimensions'][0] => ({
    name: names.get(dimension) as string,
    size: dimension.size,
  });
  const variables = [...dimensions.map((dimension) => ({ dimension, along: [dimension] })), ...others].flatMap(
    ({ dimension, along }): NetcdfVariable[] => {
      if (!dimension.coordinate) return [];
      const { type, values, attributes } = dimension.coordinate;
      const stored = new SAMPLE_ARRAYS[CLASSIC_TYPES.includes(type) ? type : 'float64'](values.length);
      stored.set(values as never);
      return [{ name: named(dimension).name, dimensions: along.map(named), attributes, samples: inOneRun(stored) }];
    },
  );
  const mapping = source?.mapping && { ...source.mapping, name: unique(source.mapping.name) };
  if (mapping) variables.push({ ...mapping, dimensions: [], samples: inOneRun(Int32Array.of(0)) });

  function inType(values: readonly (number | bigint)[]): Samples | undefined {
    const stored = new SAMPLE_ARRAYS[samples.type](values.length);
    stored.set(values.map((value) => (samples.type.endsWith('int64') ? BigInt(value) : Number(value))) as never);
    return values.length > 0 ? stored : undefined;
  }
  const missing = grid.missingValues ?? [];
  const ofValues = (): NetcdfVariable['attributes'] => ({
    ...source?.attributes,
    _FillValue: inType(missing.slice(0, 1)),
    missing_value: inType(missing.length > 1 ? missing : []),
  });
  variables.push({
    name: unique((kind === 'simplified' && source && grid.array?.replace(/.*\//, '')) || kind),
    dimensions: dimensions.map(named),
    attributes: {
      ...(kind === 'simplified' ? ofValues() : { long_name: LONG_NAMES[kind] }),
      coordinates: others.map(({ dimension }) => named(dimension).name).join(' ') || undefined,
      grid_mapping: mapping?.name,
    },
    samples,
  });
  return encodeNetcdf(variables, { Conventions: 'CF-1.8', source: 'Treeline' });
}
