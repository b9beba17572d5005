import type { Grid, Vec3 } from '../../field/field.ts';
import { bytesOf } from '../../field/samples.ts';
import { cross, dot, normalise } from '../../field/vectors.ts';
import { encodeText, type Parts } from './parts.ts';

const INT32 = 8;
const INTENT_LABEL = 1002;
const SCANNER_FRAME = 1;
const LARGEST_NIFTI1_SIZE = 32767;
const UNITS = new Map(Object.entries({ m: 1, mm: 2, um: 3, µm: 3, μm: 3, micron: 3, microns: 3 }));

/** The rotation nearest to three axes as a quaternion's b, c and d, and -1 if the third axis must then be flipped. */
function orientation([x, second, third]: Vec3[]): { quaternion: number[]; handedness: number } {
  // Sheared axes, as from a tilted gantry, keep the plane of their slices. Only the sform can hold the shear.
  const z = normalise(cross(x, second));
  const y = cross(z, x);
  // Four times the products of the quaternion's parts. The row with the largest diagonal is the most accurate.
  const products = [
    [1 + x[0] + y[1] + z[2], y[2] - z[1], z[0] - x[2], x[1] - y[0]],
    [y[2] - z[1], 1 + x[0] - y[1] - z[2], x[1] + y[0], z[0] + x[2]],
    [z[0] - x[2], x[1] + y[0], 1 - x[0] + y[1] - z[2], y[2] + z[1]],
    [x[1] - y[0], z[0] + x[2], y[2] + z[1], 1 - x[0] - y[1] + z[2]],
  ];
  const diagonal = products.map((row, i) => row[i]);
  const row = products[diagonal.indexOf(Math.max(...diagonal))];
  const length = Math.hypot(...row) * (row[0] < 0 ? -1 : 1);
  return { quaternion: row.slice(1).map((part) => part / length), handedness: dot(z, third) < 0 ? -1 : 1 };
}

/** NIfTI-1, or NIfTI-2 for a size that it cannot hold, with the same placement in the qform and the sform. */
export function encodeNifti(grid: Grid, labels: Int32Array): Parts {
  // NIfTI is RAS. A grid that names no frame is LPS, as ITK and the viewers built on it take it to be.
  const toRas = ([x, y, z]: Vec3): Vec3 => (grid.space === 'RAS' ? [x, y, z] : [0 - x, 0 - y, z]);
  const [axes, origin] = [grid.direction.map(toRas), toRas(grid.origin)];
  const { quaternion, handedness } = orientation(axes);
  const sform = [0, 1, 2].flatMap((c) => [...axes.map((axis, i) => axis[c] * grid.spacing[i]), origin[c]]);
  const dim = [3, ...grid.dims, 1, 1, 1, 1];
  const pixdim = [handedness, ...grid.spacing, 1, 1, 1, 1];
  const unit = UNITS.get(grid.unit ?? '') ?? 0;

  const wide = Math.max(...grid.dims) > LARGEST_NIFTI1_SIZE;
  const header = new Uint8Array(wide ? 544 : 352);
  const put = (at: number, values: ArrayBufferView): void => header.set(bytesOf(values), at);
  put(0, Int32Array.of(header.length - 4));
  if (wide) {
    put(4, encodeText('n+2\0\r\n\x1a\n'));
    put(12, Int16Array.of(INT32, 32));
    put(16, BigInt64Array.from(dim, BigInt));
    put(104, Float64Array.from(pixdim));
    put(168, BigInt64Array.of(BigInt(header.length)));
    put(176, Float64Array.of(1));
    put(344, Int32Array.of(SCANNER_FRAME, SCANNER_FRAME));
    put(352, Float64Array.of(...quaternion, ...origin, ...sform));
    put(500, Int32Array.of(unit, INTENT_LABEL));
  } else {
    put(40, Int16Array.from(dim));
    put(68, Int16Array.of(INTENT_LABEL, INT32, 32));
    put(76, Float32Array.of(...pixdim, header.length, 1));
    put(123, Uint8Array.of(unit));
    put(252, Int16Array.of(SCANNER_FRAME, SCANNER_FRAME));
    put(256, Float32Array.of(...quaternion, ...origin, ...sform));
    put(344, encodeText('n+1\0'));
  }
  return [header, bytesOf(labels)];
}
