// OME-Zarr, versions 0.1 to 0.6: images as pyramids, with their axes, and the plates and labels that hold more of them.
import { InputError } from '../../../field/errors.ts';
import type { OmeHeader } from '../../../field/ome-header.ts';
import type { StoredGrid } from '../../arrays/stored-grid.ts';
import { describeLevel, versionOf } from '../../conventions/ngff.ts';
import { damaged, type Parsed, quote } from '../../reader.ts';
import type { ReadOptions } from '../../types.ts';
import { type ArrayChoice, pickArray, readVariable } from '../variables/read.ts';
import { openArray } from './arrays.ts';
import { type Hierarchy, type Json, within, type ZarrNode } from './nodes.ts';

const omeOf = ({ attributes }: ZarrNode): Json => attributes.ome ?? attributes;

export const isImage = (node: ZarrNode): boolean =>
  !node.array && Array.isArray(omeOf(node).multiscales?.[0]?.datasets);

/** The paths of the images that a group names as its own, without a look at each. */
export async function imagesNamedBy(hierarchy: Hierarchy, group: ZarrNode): Promise<string[]> {
  const { path } = group;
  const ome = omeOf(group);
  const inGroup = async (name: string, list: (ome: Json) => string[] | undefined): Promise<string[]> => {
    const node = await hierarchy.node(within(path, name));
    return ((node && list(omeOf(node))) ?? []).map((each) => within(within(path, name), each));
  };
  const inWell = ({ well }: Json): string[] | undefined => well?.images.map((image: Json) => image.path);
  if (isImage(group)) return [path, ...(await inGroup('labels', ({ labels }) => labels))];
  if (ome.well) return (inWell(ome) ?? []).map((each) => within(path, each));
  if (ome.plate) return (await Promise.all(ome.plate.wells.map((well: Json) => inGroup(well.path, inWell)))).flat();
  if (!ome['bioformats2raw.layout']) return [];
  const about = await hierarchy.node(within(path, 'OME'));
  if (about && omeOf(about).series) return omeOf(about).series.map((each: string) => within(path, each));
  const numbered: string[] = [];
  while (await hierarchy.node(within(path, `${numbered.length}`))) numbered.push(within(path, `${numbered.length}`));
  return numbered;
}

/** The image that `asked` names, or the first. Only its own labels are looked for, since a plate has thousands. */
async function pickImage(hierarchy: Hierarchy, images: string[], asked: string | undefined): Promise<ArrayChoice> {
  const { name } = pickArray(images, images[0], asked);
  const group = await hierarchy.node(name);
  const own = group && isImage(group) ? await imagesNamedBy(hierarchy, group) : [];
  return pickArray([...new Set(images.flatMap((each) => (each === name ? [each, ...own] : each)))], images[0], asked);
}

/** Reads one of some images. The levels of its pyramid are its series. */
export async function readImage(hierarchy: Hierarchy, images: string[], options: ReadOptions): Promise<Parsed> {
  const { file } = hierarchy;
  const pick = await pickImage(hierarchy, images, options.array);
  const group = await hierarchy.node(pick.name);
  if (!group || !isImage(group)) throw damaged(file, `its image ${quote(pick.name)} is missing`);
  const ome = omeOf(group);
  const version = versionOf(file, ome);
  const stated: Json[] = ome.multiscales[0].datasets;
  const nodes = await Promise.all(stated.map(({ path }) => hierarchy.node(within(pick.name, path))));
  // People copy only the levels that they need.
  const levels = stated.flatMap((level, index) => {
    const node = nodes[index];
    return node?.array ? { id: `${level.path}`, node, ...describeLevel(file, ome, level, node.array.shape) } : [];
  });
  if (levels.length === 0) throw damaged(file, 'none of the arrays of its pyramid is there');
  const all = levels.map(({ id, axes }) => {
    const sizes = axes.filter(({ kind }) => kind !== 't' && kind !== 'c').map(({ size }) => size);
    return { id, label: `Level ${id} (${sizes.reverse().join('x')})` };
  });
  // A level is an array of the store too, so its path may be given as one.
  const asArray = levels.find(({ id }) => id === pick.channel);
  const asked = options.series ?? asArray?.id ?? levels[0].id;
  const level = levels.find(({ id }) => id === asked);
  if (!level) {
    const wayOut = `Give --series ${all.map(({ id, label }) => `${id} for ${label}`).join('; ')}`;
    throw new InputError(file, `its pyramid has no level ${quote(asked)}`, wayOut, { kind: 'choose-series', all });
  }
  // Version 0.2 brought "/" into the keys of chunks, before Zarr could state that.
  const array = await openArray(hierarchy, level.node, version !== 1);
  const variable = { ...array, shape: level.node.array.shape, attributes: {}, dimensions: async () => [] };
  const parsed = readVariable(file, variable, level.axes, asArray ? { ...pick, channel: undefined } : pick, options);
  const notes = nodes[0] || options.series ? [] : [`The finest level is not there, so level ${level.id} was taken.`];
  const hasChoice = levels.length > 1 || options.series !== undefined;
  const headerAt = (frame: number): OmeHeader => ({
    ...{ format: 'ome', path: pick.name, zarrVersion: group.version, axes: level.stated, common: level.common },
    letters: parsed.axes?.letters ?? '',
    levels: levels.map(({ own, node }) => ({ ...own, shape: node.array.shape })),
    level: levels.indexOf(level),
    frame,
  });
  const { atFrame } = parsed;
  return {
    ...parsed,
    field: { ...(parsed.field as StoredGrid), header: headerAt(options.frame ?? 0) },
    atFrame: atFrame && ((frame) => ({ ...atFrame(frame), header: headerAt(frame) })),
    choices: { ...parsed.choices, ...(hasChoice && { series: { all, chosen: level.id, areLevels: true } }) },
    notes: [...(parsed.notes ?? []), ...level.notes, ...notes],
  };
}
