// HDF5, and so NetCDF-4.
import { InputError } from '../../../field/errors.ts';
import { parentOf } from '../../conventions/container.ts';
import { readContainer } from '../../conventions/containers.ts';
import type { ReadContext, Reader } from '../../reader.ts';
import { checkpoint } from '../../sources/source.ts';
import { isPlane } from '../variables/read.ts';
import type { Attributes, Listed } from '../variables/variable.ts';
import { isBareDimension, isNetcdf, listDataset, readAttributes } from './datasets.ts';
import { type Hdf5File, openHdf5 } from './library.ts';

/** Files may link to one another in a circle. */
const MOST_LINKS_IN_A_ROW = 2;

/** The datasets, those of the first group in the order of their making, and why some that are linked to are not there. */
async function listDatasets(file: Hdf5File, context: ReadContext): Promise<{ listed: Listed[]; lost: InputError[] }> {
  const [listed, lost]: [Listed[], InputError[]] = [[], []];
  async function visitAll(group: string, links: number): Promise<void> {
    const names = file.call((calls, id) => [false, true].flatMap((deep) => calls.get_names(id, group || '/', deep)));
    for (const name of new Set(names)) await visit(`${group}/${name}`, links);
  }
  async function visit(path: string, links: number): Promise<void> {
    await checkpoint(context.signal);
    const other = file.call((calls, id) => calls.get_external_link(id, path).filename);
    if (other) {
      try {
        await file.need(other);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        lost.push(error);
        return;
      }
    }
    const [isDataset, isGroup] = file.call((calls, id) => {
      const kind = calls.get_type(id, path);
      return [kind === calls.H5G_DATASET, kind === calls.H5G_GROUP];
    });
    if (isDataset) listed.push(listDataset(file, path));
    else if (isGroup && other && links < MOST_LINKS_IN_A_ROW) await visitAll(path, links + 1);
  }
  await visitAll('', 0);
  return { listed, lost };
}

export const read: Reader = async (source, context) => {
  const file = await openHdf5(source, context.beside);
  const { listed, lost } = await listDatasets(file, context);
  const byName = new Map(listed.map((each) => [each.name, each]));
  /** The library complains of a path that leads through an array, or through a link to a file that is not there. */
  function leadsTo(path: string, kind: 'H5G_DATASET' | 'H5G_GROUP'): boolean {
    try {
      return file.call((calls, id) => calls.get_type(id, `/${path}`) === calls[kind]);
    } catch {
      return false;
    }
  }
  const find = (path: string): Listed | undefined =>
    byName.get(path) ?? (leadsTo(path, 'H5G_DATASET') ? listDataset(file, `/${path}`) : undefined);
  const groups = new Map<string, Attributes>();
  function attributesOf(group: string): Attributes {
    const attributes =
      groups.get(group) ?? (!group || leadsTo(group, 'H5G_GROUP') ? readAttributes(file, `/${group}`) : {});
    groups.set(group, attributes);
    return attributes;
  }

  // A group that several links lead to is listed by one path only. The path may have a channel after it.
  const asked = context.array?.replace(/^\//, '');
  const linked = asked ? (find(asked) ?? find(parentOf(asked))) : undefined;
  if (linked && !byName.has(linked.name)) listed.push(linked);
  if (lost.length > 0 && !listed.some(isPlane)) throw lost[0];
  const variables = listed.some(isPlane) ? listed : listed.filter((each) => !isBareDimension(each));
  const hasDefaultFill = isNetcdf(file, listed);
  const parsed = await readContainer(
    { file: source.name, listed: variables, find, attributesOf, hasDefaultFill },
    context,
  );
  const notes = lost.slice(0, 1).map(({ message }) => `Some of its arrays were left out. ${message}`);
  const format = parsed.format ?? (hasDefaultFill ? 'NetCDF-4' : undefined);
  return { ...parsed, format, notes: [...(parsed.notes ?? []), ...notes] };
};
