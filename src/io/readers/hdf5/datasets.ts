import { viewSamples } from '../../../field/samples.ts';
import { fromHalfFloats } from '../../arrays/convert.ts';
import { decodeText } from '../../text.ts';
import { type Attributes, type Dimension, type Listed, textOf, type Variable } from '../variables/variable.ts';
import type { Hdf5File } from './library.ts';
import { openSamples, typeOf } from './samples.ts';

const [STRING, ENUM] = [3, 8];
const LONGEST_ATTRIBUTE = 2 ** 14;

/** Numbers, a string, or several. Single characters are one string, as Imaris writes them. */
function readAttribute(file: Hdf5File, path: string, name: string): unknown {
  const metadata = file.call((calls, id) => calls.get_attribute_metadata(id, path, name));
  const [type, length] = [typeOf(metadata), metadata.size * metadata.total_size];
  if (!(length > 0 && length <= LONGEST_ATTRIBUTE) || (!type && metadata.type !== STRING)) return undefined;
  // The library cannot turn the bytes of an enumeration.
  if (metadata.type === ENUM && !metadata.littleEndian) return undefined;
  const bytes = file.fetch(length, (calls, id, address) => calls.get_attribute_data(id, path, name, address));
  if (type === 'float16') return fromHalfFloats(new Uint16Array(bytes.buffer));
  if (type) return viewSamples(type, bytes.buffer);
  const { size, total_size: count } = metadata;
  const textAt = (from: number, to?: number): string => decodeText(bytes.subarray(from, to)).split('\0')[0];
  if (size === 1) return textAt(0);
  const texts = Array.from({ length: count }, (_, i) =>
    metadata.vlen
      ? file.call((calls) => calls.UTF8ToString(new Uint32Array(bytes.buffer)[i]))
      : textAt(i * size, (i + 1) * size),
  );
  return count > 1 ? texts : texts[0];
}

export function readAttributes(file: Hdf5File, path: string): Attributes {
  const names = file.call((calls, id) => calls.get_attribute_names(id, path));
  return Object.fromEntries(names.map((name) => [name, readAttribute(file, path, name)]));
}

/** NetCDF-4 keeps a dataset that holds nothing for each dimension without coordinates. */
export const isBareDimension = ({ shape, attributes }: Listed): boolean =>
  shape.length === 1 && !!textOf(attributes(), 'NAME')?.startsWith('This is a netCDF dimension');

/** The library would give fill values for a part of a virtual dataset that it cannot find. */
async function checkPart(file: Hdf5File, holder: string, path: string): Promise<void> {
  const other = holder === '.' ? file.call((calls, id) => calls.get_external_link(id, path).filename) : holder;
  if (other) await file.need(other);
}

export function isNetcdf(file: Hdf5File, listed: Listed[]): boolean {
  const names = file.call((calls, id) => calls.get_attribute_names(id, '/'));
  const isMarked = ({ shape, attributes }: Listed): boolean => shape.length === 1 && '_Netcdf4Dimid' in attributes();
  return names.includes('_NCProperties') || names.includes('_nc3_strict') || listed.slice(0, 8).some(isMarked);
}

export function listDataset(file: Hdf5File, path: string): Listed {
  const metadata = file.call((calls, id) => calls.get_dataset_metadata(id, path));
  const [shape, type] = [metadata.shape ?? [], typeOf(metadata)];
  let known: Attributes | undefined;
  function attributes(): Attributes {
    known ??= readAttributes(file, path);
    return known;
  }

  async function dimensions(): Promise<Dimension[]> {
    const has = (name: string): boolean => name in attributes();
    const labels = has('DIMENSION_LABELS') ? file.call((calls, id) => calls.get_dimension_labels(id, path)) : [];
    // A coordinate variable lies along the dimension of its own name.
    if (shape.length === 1 && textOf(attributes(), 'CLASS') === 'DIMENSION_SCALE')
      return [{ name: path.replace(/.*\//, '') }];
    return shape.map((_, axis) => {
      const [scale] = has('DIMENSION_LIST') ? file.call((calls, id) => calls.get_attached_scales(id, path, axis)) : [];
      const listed = scale ? listDataset(file, scale) : undefined;
      const coordinate = listed && !isBareDimension(listed) ? listed : undefined;
      return { name: labels[axis] ?? scale?.replace(/.*\//, ''), coordinate };
    });
  }

  async function open(): Promise<Variable> {
    for (const part of metadata.virtual_sources ?? []) await checkPart(file, part.file_name, part.dset_name);
    const samples = await openSamples(file, path, metadata, type ?? 'uint8');
    return { ...samples, shape, attributes: attributes(), dimensions };
  }
  const isText = metadata.type === STRING && metadata.size === 1;
  return { name: path.replace(/^\/|_nc4_non_coord_/g, ''), shape, isNumeric: !!type, isText, attributes, open };
}
