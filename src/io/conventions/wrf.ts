// The Weather Research and Forecasting model: its steps are attributes of the file, and its times are text.
import type { Axis } from '../arrays/axes.ts';
import { readChunks } from '../arrays/chunks.ts';
import { readVariables } from '../readers/variables/read.ts';
import { type Dimension, type Listed, numbersOf } from '../readers/variables/variable.ts';
import { ascii } from '../text.ts';
import { type ContainerConvention, withDimensions } from './container.ts';

/** As in 2000-01-24_12:00:00. */
const DATE = /^\d{4}-\d\d-\d\d_\d\d:\d\d:\d\d$/;
const [DATE_LENGTH, MOST_DATES] = [19, 2 ** 16];

async function readDates(times: Listed | undefined, signal?: AbortSignal): Promise<string[] | undefined> {
  if (!times?.isText || times.shape.length !== 2 || times.shape[1] !== DATE_LENGTH) return undefined;
  const [length] = times.shape;
  if (!(length > 0 && length <= MOST_DATES)) return undefined;
  const spans = times.shape.map((count) => ({ start: 0, count, step: 1 }));
  const bytes = (await readChunks(await times.open(), spans, [1, 0, -1], { signal })) as Uint8Array;
  const dates = Array.from({ length }, (_, i) => ascii(bytes, i * DATE_LENGTH, (i + 1) * DATE_LENGTH));
  return dates.every((date) => DATE.test(date)) ? dates.map((date) => date.replace('_', 'T')) : undefined;
}

export const readWrf: ContainerConvention = async (container, context) => {
  const own = container.attributesOf('');
  const [dx, dy] = ['DX', 'DY'].map((name) => Number(numbersOf(own, name)[0]));
  if (!(dx > 0 && dy > 0)) return undefined;

  /** A staggered grid lies on the faces of the cells. */
  function axisOf(name = ''): Partial<Axis> | undefined {
    const across = (step: number) => ({ step, origin: name.endsWith('_stag') ? -step / 2 : 0, unit: 'm' });
    if (/^west_east(_stag)?$/.test(name)) return { kind: 'x', ...across(dx) };
    if (/^south_north(_stag)?$/.test(name)) return { kind: 'y', ...across(dy) };
    return /^(bottom_top|soil_layers)(_stag)?$/.test(name) ? { kind: 'z' } : undefined;
  }
  const placed = (dimension: Dimension): Dimension =>
    dimension.coordinate ? dimension : { ...dimension, stated: axisOf(dimension.name) };
  const listed = container.listed.map((each) => withDimensions(each, (dimensions) => dimensions.map(placed)));
  const parsed = await readVariables(container.file, listed, context, container);
  const { field, choices, notes = [] } = parsed;
  const dates = await readDates(container.find('Times'), context.signal);
  const hasLevels = field.kind !== 'mesh' && field.dims[2] > 1 && field.unit === 'm' && field.spacing[2] === 1;
  const levels = "WRF's levels have no fixed heights, and were placed 1 m apart. Give --spacing for another step.";
  return {
    ...parsed,
    ...(dates?.length === (choices?.frames?.count ?? 1) && { times: dates }),
    notes: hasLevels && !context.spacing ? [...notes, levels] : notes,
  };
};
