// TIFFs with the tags of microscopes.
import { DIMS, join, pack, SLICES, struct } from './field.ts';
import { tiff } from './images.ts';

const words = (bytes) => [...new Uint32Array(new Uint8Array(bytes).buffer)];

/** Each page is followed by its thumbnail. `fields` of the record are as `struct` takes them. */
export function lsm(pages = SLICES, { fields = [], tags = (_) => ({}), ...options } = {}) {
  const record = struct(272, [
    [0, 'uint32', [0x400494c, 272, ...DIMS, options.channels ?? 1, 1]],
    [40, 'float64', [3e-7, 4e-7, 2e-6]],
    ...fields,
  ]);
  const own = (page, pieces) =>
    page % 2 ? { 254: [1] } : { ...(page === 0 && { 34412: words(record) }), ...tags(pieces) };
  return tiff(
    pages.flatMap((page) => [page, page.slice(0, DIMS[0] * (options.channels ?? 1))]),
    { ...options, tags: own },
  );
}

/** An LSM's list of the channels' names. */
export function lsmNames(...names) {
  const listed = join(...names.flatMap((name) => [pack('uint32', [name.length + 1]), name, [0]]));
  return join(pack('uint32', [24 + listed.length, names.length, names.length, 24, 24, 0]), listed);
}

/** The resolution of a print, which they all state. */
const PRINT = { 282: [64, 1], 283: [64, 1] };

/** Each states pixels of 3.5 by 3.5 micrometres. */
export const ELECTRON_TAGS = {
  FEI: { ...PRINT, 34682: '[EScan]\r\nPixelWidth=1\r\n\r\n[Scan]\r\nPixelWidth=3.5e-006\r\nPixelHeight=3.5e-006\r\n' },
  'Zeiss SEM': { ...PRINT, 34118: `0\r\n0\r\n0\r\n${(3.5e-6 * DIMS[0]) / 1024}\r\nAP_WD\r\nWD = 5.0 mm\r\n` },
  DigitalMicrograph: { ...PRINT, 65003: 'µm', 65004: 'nm', 65009: Float64Array.of(3.5), 65010: Float64Array.of(3500) },
};
