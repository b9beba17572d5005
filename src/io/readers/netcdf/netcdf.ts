// NetCDF-3. NetCDF-4 is HDF5.
import { stridesOf } from '../../arrays/axes.ts';
import { type ChunkSpan, joinedChunks, type StridedSamples } from '../../arrays/chunks.ts';
import { decodeSamples } from '../../arrays/convert.ts';
import { countOf } from '../../arrays/crop.ts';
import { readContainer } from '../../conventions/containers.ts';
import { quote, type Reader, truncated } from '../../reader.ts';
import { readExactly } from '../../sources/source.ts';
import type { Attributes, Listed, Variable } from '../variables/variable.ts';
import { type HeaderVariable, padded, readHeader, widthOf } from './header.ts';

/** The most bytes that are read at once. */
const PIECE = 2 ** 21;

const hasRecords = ({ dimensions }: HeaderVariable): boolean => dimensions[0]?.size === 0;

/** Of one record, or of all of a variable that has none. */
const bytesOf = ({ dimensions, type }: HeaderVariable): number =>
  countOf(dimensions.map(({ size }) => size || 1)) * widthOf(type);

export const read: Reader = async (source, context) => {
  const { records: stated, variables, attributes: own } = await readHeader(source);
  // A record holds one index of each such variable, and is padded only if there are several.
  const interleaved = variables.filter(hasRecords);
  const recordBytes = interleaved.reduce((sum, each) => sum + (interleaved[1] ? padded : Number)(bytesOf(each)), 0);
  const records = stated ?? Math.floor(((source.claimedSize ?? source.size) - interleaved[0]?.begin) / recordBytes);

  function list(variable: HeaderVariable): Listed {
    const { name, dimensions, attributes, begin } = variable;
    const type = variable.type === 'text' ? 'uint8' : variable.type;
    const width = widthOf(type);
    const shape = dimensions.map(({ size }) => size || records);
    const strides = stridesOf(shape);
    const inRecords = hasRecords(variable);
    const byteStrides = strides.map((stride, axis) => (inRecords && axis === 0 ? recordBytes : stride * width));
    const byteOf = (indices: number[]): number => indices.reduce((at, i, axis) => at + i * byteStrides[axis], begin);

    async function readChunk(spans: ChunkSpan[]): Promise<StridedSamples> {
      const first = byteOf(spans.map(({ start }) => start));
      const last = byteOf(spans.map(({ start, count, step }) => start + (count - 1) * step));
      const samples = decodeSamples(type, await readExactly(source, first, last + width - first), true);
      return { samples, first: 0, strides: spans.map(({ step }, axis) => step * strides[axis]) };
    }

    async function open(): Promise<Variable> {
      if (byteOf(shape.map((size) => size - 1)) + width > source.size)
        throw truncated(source.name, `it is too short for the ${shape.join('x')} samples of ${quote(name)}`);
      const chunk = joinedChunks(
        inRecords ? shape.with(0, 1) : shape,
        shape.map(() => 1),
        PIECE / width,
      );
      const coordinateOf = (dimension: string): Listed | undefined =>
        listed.find((other, index) => other.name === dimension && variables[index].dimensions[0]?.name === dimension);
      return {
        type,
        shape,
        chunk,
        attributes,
        readChunk,
        isUnpacked: true,
        inSlabs: source.streamed,
        dimensions: async () => dimensions.map((each) => ({ name: each.name, coordinate: coordinateOf(each.name) })),
      };
    }
    const isText = variable.type === 'text';
    return { name, shape, isNumeric: !isText, isText, attributes: () => attributes, open };
  }
  const listed = variables.map(list);
  const find = (path: string): Listed | undefined => listed.find(({ name }) => name === path);
  const attributesOf = (group: string): Attributes => (group ? {} : own);
  return readContainer({ file: source.name, listed, find, attributesOf, hasDefaultFill: true }, context);
};
