import { InputError } from '../../../field/errors.ts';
import type { Samples } from '../../../field/samples.ts';
import { greyOf, magnitude } from '../../arrays/convert.ts';
import type { StoredArray } from '../../arrays/stored-array.ts';
import { chooseArray } from '../../reader.ts';
import type { Choices, Source } from '../../types.ts';

/** One of the arrays that a file offers. Only the one that is chosen gets decoded. */
export interface DataArray {
  name: string;
  on: 'points' | 'cells';
  components: number;
  /** The file marks it as the one to show. */
  active?: boolean;
  /** Normals, texture coordinates, ids and the like: they can be asked for, but are no field. */
  auxiliary?: boolean;
  colour?: boolean;
  load(): Promise<Samples>;
  /** The same samples as a file of their own, where they can be read in parts. */
  open?(): Promise<Pick<StoredArray, 'type' | 'bigEndian'> & { source: Source }>;
}

const BOOKKEEPING = /^(vtkGhost\w+|vtkOriginal\w+Ids|vtkValidPointMask|Normals|T(exture ?)?Coord(inate)?s)$/i;

/** Fields before the rest, points before cells, the active one first, and scalars before vectors. */
function rank({ name, on, components, active, auxiliary }: DataArray): number {
  return (
    (auxiliary || BOOKKEEPING.test(name) ? 8 : 0) + (on === 'cells' ? 4 : 0) + (active ? 0 : components > 1 ? 2 : 1)
  );
}

export const isField = (array: DataArray): boolean => rank(array) < 8;

export const bestFirst = (arrays: DataArray[]): DataArray[] => arrays.toSorted((a, b) => rank(a) - rank(b));

/** Points and cells often have arrays of one name, and some arrays have none. */
function distinctNames(arrays: DataArray[]): string[] {
  const names = new Set<string>();
  for (const { name, on } of arrays) {
    const candidates = [name || 'Scalars', `${name || 'Scalars'} (${on})`];
    let free = candidates.find((candidate) => !names.has(candidate));
    for (let n = names.size + 1; free === undefined || names.has(free); n++) free = `${candidates[1]} ${n}`;
    names.add(free);
  }
  return [...names];
}

/** The array asked for, or else `preferred`, under the name by which the user knows it. */
export function pickArray(
  file: string,
  arrays: DataArray[],
  asked: string | undefined,
  preferred: DataArray | undefined,
): { array: DataArray; choices: Choices } {
  if (!preferred) throw new InputError(file, 'it has no data array of numbers', 'Save it again with a scalar field');
  const listed = arrays.toSorted((a, b) => Number(a.on === 'cells') - Number(b.on === 'cells'));
  const names = distinctNames(listed);
  const { index, choices } = chooseArray(file, names, asked, listed.indexOf(preferred));
  return { array: { ...listed[index], name: names[index] }, choices };
}

/** One value for each of an array's tuples. */
export function toScalars(samples: Samples, { components, colour }: DataArray): Samples {
  return components === 1 || colour ? greyOf(samples, components) : magnitude(samples, components);
}
