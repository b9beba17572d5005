import { InputError } from '../../../field/errors.ts';
import type { Samples } from '../../../field/samples.ts';
import { type Axis, arrangeAxes, chooseVolume, cornerOf, selectionOf } from '../../arrays/axes.ts';
import { takeCensus } from '../../arrays/census.ts';
import { type ChunkedArray, readChunks } from '../../arrays/chunks.ts';
import { type Cropping, checkSizes, countOf } from '../../arrays/crop.ts';
import { readingAhead } from '../../arrays/read-ahead.ts';
import { rescaledGrid } from '../../arrays/rescale.ts';
import { type StoredGrid, storedGrid } from '../../arrays/stored-grid.ts';
import { refuseScattered } from '../../conventions/cf-axes.ts';
import { chooseArray, type Parsed, quote, unsupported } from '../../reader.ts';
import type { WatchedReadOptions } from '../../types.ts';
import { axesOf } from './dimensions.ts';
import { type Described, describeVariable, headerOf, timesOf } from './header.ts';
import { meaningOf } from './values.ts';
import { type Listed, textOf, type Variable } from './variable.ts';

/** Only so many of the largest variables have their attributes read to find the main one. */
const CONTENDERS = 64;

/** Which of a file's variables is read. Channels are arrays too, named "variable/channel". */
export interface ArrayChoice {
  names: string[];
  name: string;
  channel?: string;
}

/** The name that `--array` gives, or starts with; otherwise it is a channel of the `main` one. */
export function pickArray(names: string[], main: string, asked: string | undefined): ArrayChoice {
  if (asked === undefined) return { names, name: main };
  const path = asked.replace(/^\//, '');
  const [name] = names.filter((each) => `${path}/`.startsWith(`${each}/`)).sort((a, b) => b.length - a.length);
  if (name === undefined) return { names, name: main, channel: asked };
  return { names, name, channel: path.slice(name.length + 1) || undefined };
}

export const isPlane = ({ shape }: Listed): boolean => shape.filter((size) => size > 1).length > 1;

/** The first of the largest, but not one that only places another. */
function mainOf(fields: Listed[]): Listed {
  const largest = fields
    .toSorted((a, b) => countOf(b.shape) - countOf(a.shape) || b.shape.length - a.shape.length)
    .slice(0, CONTENDERS);
  const placing = largest.flatMap((variable) => textOf(variable.attributes(), 'coordinates')?.split(/\s+/) ?? []);
  const isAuxiliary = ({ name }: Listed): boolean =>
    placing.includes(name.replace(/.*\//, '')) || /(^|[_/])(bnds|bounds|vertices)(_|$)/.test(name);
  return largest.find((variable) => !isAuxiliary(variable)) ?? largest[0];
}

/**
 * Reads the variable that the options ask for, by the CF conventions. Only NetCDF's types have a default
 * fill. `main` is the one that the file's own convention prefers.
 */
export async function readVariables(
  file: string,
  listed: Listed[],
  options: WatchedReadOptions,
  { hasDefaultFill = false, main }: { hasDefaultFill?: boolean; main?: string } = {},
): Promise<Parsed> {
  const usable = listed.filter(({ isNumeric, shape }) => isNumeric && shape.length > 0 && countOf(shape) > 0);
  const planes = usable.filter(isPlane);
  const fields = planes.length > 0 ? planes : usable;
  if (fields.length === 0) {
    const others =
      listed.length > 0 ? `, only text, records, complex or single ones such as ${quote(listed[0].name)}` : '';
    throw new InputError(file, `it holds no array of numbers${others}`, 'Save the field as integers or floats');
  }
  const nameOf = ({ name }: Listed): string => name;
  const pick = pickArray(listed.map(nameOf), main ?? mainOf(fields).name, options.array);
  const chosen = usable.find(({ name }) => name === pick.name);
  if (!chosen) {
    const what = `${quote(pick.name)}, which is not an array of integers or floats,`;
    throw unsupported(file, what, `Give --array another, such as ${quote(mainOf(fields).name)}`);
  }
  checkSizes(file, chosen.shape);
  const variable = { ...(await chosen.open()), hasDefaultFill };
  if (options.axes === undefined) await refuseScattered(file, chosen.name, variable, listed);
  const { axes, dimensions, notes } = await axesOf(variable, options.signal);
  const placing = textOf(variable.attributes, 'coordinates')?.split(/\s+/) ?? [];
  const curved = planes.filter(({ name }) => placing.includes(name.replace(/.*\//, '')));
  if (curved.length > 0) notes.push(`The curvilinear coordinates ${curved.map(nameOf).join(', ')} are not applied.`);
  const names = [...new Set([...fields, chosen].map(nameOf))];
  const parsed = readVariable(
    file,
    variable,
    axes,
    { ...pick, names },
    options,
    dimensions && describeVariable(variable, dimensions, listed),
  );
  return { ...parsed, notes: [...(parsed.notes ?? []), ...notes] };
}

/** One channel of a variable at one time, as a grid whose samples are still in their file. */
export function readVariable(
  file: string,
  variable: Variable,
  axes: Axis[],
  pick: ArrayChoice,
  options: WatchedReadOptions,
  described?: Described,
): Parsed {
  const arrangement = arrangeAxes(file, axes, options);
  const { along, dims, channels, geometry, notes } = arrangement;
  const { name, channel } = pick;
  const own = channels.length > 1 ? channels.map((each) => (name ? `${name}/${each}` : each)) : [name || 'image'];
  const all = pick.names.flatMap((each) => (each === name ? own : each || 'image'));
  const number = Number(/^channel (\d+)$/.exec(channel ?? '')?.[1]);
  const index = channel === undefined ? 0 : channels.includes(channel) ? channels.indexOf(channel) : number - 1;
  // Going back to an image that has no name leads to its first channel.
  const array = own[index] ?? (!name && channel === 'image' ? own[0] : undefined);
  const { choices } = chooseArray(file, all, array ?? options.array);
  const volume = chooseVolume(file, arrangement, { ...options, array: channels[own.indexOf(array ?? '')] });

  const { type, convert, missingValues, scale, notes: guesses } = meaningOf(variable);
  function volumeAt(corner: number[], chunks: ChunkedArray): StoredGrid & Pick<Parsed, 'notesOnSamples'> {
    const census = takeCensus(file, variable, arrangement, options);
    const { signal, onChunks: onProgress } = options;
    async function read(cropping: Cropping): Promise<Samples> {
      const selection = selectionOf(arrangement, corner, cropping);
      return convert(
        await readChunks(chunks, selection, along, { signal, shared: cropping.shared, census, onProgress }),
      );
    }
    const placed = { ...geometry, ...(described && { header: headerOf(described, arrangement, corner) }) };
    const grid = storedGrid(file, dims, { type, access: variable.inSlabs ? 'slabs' : 'boxes', read }, placed);
    const named = { ...grid, array: name || all.length > 1 ? array : undefined, missingValues };
    return { ...rescaledGrid(named, scale), notesOnSamples: census.notes };
  }
  const { notesOnSamples, ...field } = volumeAt(volume.corner, variable);
  const inTurn = variable.isUnpacked ? variable : readingAhead(variable, arrangement);
  return {
    field,
    notesOnSamples,
    atFrame: (frame) => volumeAt(cornerOf(arrangement, own.indexOf(array ?? ''), frame), inTurn),
    times: described && timesOf(described.dimensions, arrangement),
    choices: { ...(volume.choices.frames && { frames: volume.choices.frames }), ...choices },
    axes: arrangement.axes,
    notes: [...notes, ...guesses],
  };
}
