import type { Metadata } from 'h5wasm';
import { viewSamples } from '../../../field/samples.ts';
import { stridesOf } from '../../arrays/axes.ts';
import { type ChunkSpan, checkChunkFits, joinedChunks, type StridedSamples } from '../../arrays/chunks.ts';
import { fromHalfFloats } from '../../arrays/convert.ts';
import { countOf } from '../../arrays/crop.ts';
import { containerOf, type StoredType, storedBytes, storedTypeNamed } from '../../arrays/stored-array.ts';
import { quote, unsupported } from '../../reader.ts';
import { decodeText } from '../../text.ts';
import { type Attributes, type Dimension, type Listed, textOf, type Variable } from '../variables/variable.ts';
import type { Hdf5File } from './library.ts';

const [INTEGER, FLOAT, STRING, ENUM] = [0, 1, 3, 8];
/** Deflate, shuffle, Fletcher-32, SZIP, N-bit and scale-offset are 1 to 6. The others are plugins. */
const LAST_OWN_FILTER = 6;
/** The most bytes that one call reads, unless a chunk has more. Each opens the dataset anew. */
const PIECE = 2 ** 22;
const LONGEST_ATTRIBUTE = 2 ** 14;

/** Booleans and other enumerations are their integers. */
function typeOf({ type, size, signed }: Metadata): StoredType | undefined {
  if (type !== INTEGER && type !== FLOAT && type !== ENUM) return undefined;
  return storedTypeNamed(`${type === FLOAT ? 'float' : signed ? 'int' : 'uint'}${8 * size}`);
}

/** Numbers, or the first of some strings. */
function readAttribute(file: Hdf5File, path: string, name: string): unknown {
  const metadata = file.call((calls, id) => calls.get_attribute_metadata(id, path, name));
  const [type, length] = [typeOf(metadata), metadata.size * metadata.total_size];
  if (!(length > 0 && length <= LONGEST_ATTRIBUTE) || (!type && metadata.type !== STRING)) return undefined;
  const bytes = file.fetch(length, (calls, id, address) => calls.get_attribute_data(id, path, name, address));
  if (type === 'float16') return fromHalfFloats(new Uint16Array(bytes.buffer));
  if (type) return viewSamples(type, bytes.buffer);
  if (metadata.vlen) return file.call((calls) => calls.UTF8ToString(new Uint32Array(bytes.buffer)[0]));
  return decodeText(bytes.subarray(0, metadata.size)).split('\0')[0];
}

function readAttributes(file: Hdf5File, path: string): Attributes {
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
    return shape.map((_, axis) => {
      const [scale] = has('DIMENSION_LIST') ? file.call((calls, id) => calls.get_attached_scales(id, path, axis)) : [];
      const listed = scale ? listDataset(file, scale) : undefined;
      const coordinate = listed && !isBareDimension(listed) ? listed : undefined;
      return { name: labels[axis] ?? scale?.replace(/.*\//, ''), coordinate };
    });
  }

  async function open(): Promise<Variable> {
    const stored = type as StoredType;
    const filters = file.call((calls, id) => calls.get_dataset_filters(id, path));
    const plugin = filters.find(({ id }) => id > LAST_OWN_FILTER);
    if (plugin) {
      const what = `the HDF5 compression ${quote(plugin.name.split(/[;,:]/)[0] || `${plugin.id}`)}`;
      throw unsupported(file.name, what, 'Save it with gzip, by h5py or by h5repack -f GZIP=1');
    }
    for (const part of metadata.virtual_sources ?? []) await checkPart(file, part.file_name, part.dset_name);
    const unit = metadata.chunks ?? shape.map(() => 1);
    checkChunkFits(file.name, unit, stored);

    async function readChunk(spans: ChunkSpan[]): Promise<StridedSamples> {
      const [counts, starts, steps] = (['count', 'start', 'step'] as const).map((key) =>
        spans.map((span) => span[key]),
      );
      const bytes = file.fetch(countOf(counts) * storedBytes(stored), (calls, id, address) =>
        calls.get_dataset_data(id, path, counts.map(BigInt), starts.map(BigInt), steps.map(BigInt), address),
      );
      return { samples: viewSamples(containerOf(stored), bytes.buffer), first: 0, strides: stridesOf(counts) };
    }
    return {
      type: stored,
      shape,
      chunk: joinedChunks(shape, unit, PIECE / storedBytes(stored)),
      isUnpacked: true,
      inSlabs: filters.length > 0 && unit.slice(-2).every((size, i) => size >= shape.slice(-2)[i]),
      attributes: attributes(),
      dimensions,
      readChunk,
    };
  }
  return { name: path.replace(/^\/|_nc4_non_coord_/g, ''), shape, isNumeric: !!type, attributes, open };
}
