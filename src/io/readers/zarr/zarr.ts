// Zarr: OME's images, or else arrays as xarray and zarr-python write them.
import { InputError } from '../../../field/errors.ts';
import { allocateUnshared } from '../../arrays/allocate.ts';
import { containerOf } from '../../arrays/stored-array.ts';
import type { Reader } from '../../reader.ts';
import { folderOf } from '../../sources/paths.ts';
import { viewOf } from '../../sources/source.ts';
import type { Store } from '../../types.ts';
import { readVariables } from '../variables/read.ts';
import type { Attributes, Dimension, Listed } from '../variables/variable.ts';
import { openArray } from './arrays.ts';
import { fillOf, typeOf } from './layout.ts';
import { type Hierarchy, openHierarchy, within, type ZarrNode } from './nodes.ts';
import { imagesNamedBy, readImage } from './ome.ts';

/** Folders may be links that lead round in a circle. */
const DEEPEST = 8;

interface Contents {
  images: string[];
  arrays: ZarrNode[];
}

async function contentsOf(hierarchy: Hierarchy, node: ZarrNode | undefined, depth = 0): Promise<Contents> {
  if (!node || depth > DEEPEST) return { images: [], arrays: [] };
  if (node.array) return { images: [], arrays: [node] };
  const contents: Contents = { images: await imagesNamedBy(hierarchy, node), arrays: [] };
  if (contents.images.length > 0) return contents;
  const children = (await hierarchy.children(node)).map((name) => hierarchy.node(within(node.path, name)));
  for (const child of await Promise.all(children)) {
    const { images, arrays } = await contentsOf(hierarchy, child, depth + 1);
    contents.images.push(...images);
    contents.arrays.push(...arrays);
  }
  return contents;
}

/** xarray keeps `_FillValue` as the array's own fill value in version 2, and a float's in base64 in version 3. */
function attributesOf(node: ZarrNode): Attributes {
  const { attributes, array } = node;
  const type = typeOf(node);
  if (/^[\w+/]{11}=$/.test(attributes._FillValue)) {
    const bytes = Uint8Array.from(atob(attributes._FillValue), (character) => character.charCodeAt(0));
    return { ...attributes, _FillValue: viewOf(bytes).getFloat64(0, true) };
  }
  // 0 is what other writers put there unasked.
  const isStated = attributes._ARRAY_DIMENSIONS && type && array.fill_value && array.fill_value !== true;
  if (!isStated) return attributes;
  const fill = fillOf(node, type);
  return {
    _FillValue: typeof fill === 'bigint' ? allocateUnshared(containerOf(type), 1).fill(fill as never) : fill,
    ...attributes,
  };
}

function list(hierarchy: Hierarchy, node: ZarrNode): Listed {
  const { path, array } = node;
  const [shape, attributes] = [[...array.shape], attributesOf(node)];
  async function dimension(name: unknown): Promise<Dimension> {
    if (typeof name !== 'string' || !name) return {};
    const sibling = path ? await hierarchy.node(folderOf(path) + name) : undefined;
    return { name, coordinate: sibling?.array && list(hierarchy, sibling) };
  }
  const dimensions = (): Promise<Dimension[]> =>
    Promise.all((array.dimension_names ?? attributes._ARRAY_DIMENSIONS ?? []).map(dimension));
  return {
    name: path,
    shape,
    // A lone array is opened whatever its type, which names the type if it is refused.
    isNumeric: !!typeOf(node) || !path,
    attributes: () => attributes,
    open: async () => ({ ...(await openArray(hierarchy, node)), shape, attributes, dimensions }),
  };
}

export const read: Reader = async ({ name: file, store }, context) => {
  const hierarchy = await openHierarchy(file, store as Store);
  const { images, arrays } = await contentsOf(hierarchy, hierarchy.root);
  // What cannot be listed can still be asked for, perhaps with a channel after it.
  const asked = context.array?.replace(/^\//, '');
  for (const path of asked && images.length + arrays.length === 0 ? [asked, folderOf(asked).slice(0, -1)] : []) {
    const found = await contentsOf(hierarchy, await hierarchy.node(path));
    images.push(...found.images);
    arrays.push(...found.arrays);
    if (images.length + arrays.length > 0) break;
  }
  const isArrayAsked = arrays.some(({ path }) => `${asked}/`.startsWith(`${path}/`));
  if (images.length > 0 && !isArrayAsked) return readImage(hierarchy, images, context);
  if (arrays.length === 0) {
    throw new InputError(
      file,
      'no array was found in this Zarr group',
      'If its server lists no folders, give --array the path of one, or run zarr.consolidate_metadata on it',
    );
  }
  const listed = arrays.map((node) => list(hierarchy, node));
  return readVariables(file, listed, context);
};
