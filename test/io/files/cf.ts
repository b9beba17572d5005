// NetCDF-3 files with any dimensions, variables and attributes.
import { join, pack } from './field.ts';

const TYPES = { int8: 1, text: 2, int16: 3, int32: 4, float32: 5, float64: 6 };
const padded = (bytes) => join(bytes, Buffer.alloc(-bytes.length & 3));
const word = (number) => pack('uint32', [number], true);
const name = (text) => join(word(text.length), padded(join(text)));
const list = (tag, items) => join(word(items.length ? tag : 0), word(items.length), ...items);

/** Text, a number in float64, or a typed array. */
function attribute([key, value]) {
  if (typeof value === 'string') return join(name(key), word(2), name(value));
  const numbers = typeof value === 'number' ? Float64Array.of(value) : value;
  const type = numbers.constructor.name.replace('Array', '').toLowerCase();
  return join(name(key), word(TYPES[type]), word(numbers.length), padded(pack(type, [...numbers], true)));
}

export const counting = (length, step = 1, first = 0) => Array.from({ length }, (_, i) => first + i * step);

/**
 * `sizes` are the dimensions. A variable is `{ over, type, values, ...attributes }`: by default it lies over the
 * dimension of its name, or else over all, and counts from 0 in float64.
 */
export function cf(sizes, variables, globals = {}) {
  const names = Object.keys(sizes);
  const all = Object.entries(variables).map(([key, stated]) => {
    const { over = key in sizes ? [key] : names, type = 'float64', values, ...attributes } = stated;
    const count = over.reduce((product, each) => product * sizes[each], 1);
    return {
      key,
      over,
      type,
      attributes,
      data: padded(pack(type === 'text' ? 'uint8' : type, values ?? counting(count), true)),
    };
  });
  function header(first) {
    let begin = first;
    const described = all.map(({ key, over, type, attributes, data }) => {
      begin += data.length;
      return join(
        ...[name(key), word(over.length), ...over.map((each) => word(names.indexOf(each)))],
        ...[list(12, Object.entries(attributes).map(attribute)), word(TYPES[type])],
        ...[word(data.length), word(begin - data.length)],
      );
    });
    const dimensions = names.map((each) => join(name(each), word(sizes[each])));
    const attributes = Object.entries(globals).map(attribute);
    return join('CDF', [1], word(0), list(10, dimensions), list(12, attributes), list(11, described));
  }
  return join(header(header(0).length), ...all.map(({ data }) => data));
}

export const lat = (values = [10, 20]) => ({ values, units: 'degrees_north' });
export const lon = (values = [0, 30, 60]) => ({ values, units: 'degrees_east' });
