import { axesOfQuaternion } from '../../field/coordinates/quaternion.ts';
import type { Vec3 } from '../../field/field.ts';
import type { NiftiHeader } from '../../field/header.ts';
import type { SampleType } from '../../field/samples.ts';
import { checkSizes, countOf } from '../arrays/crop.ts';
import { type ArrayGeometry, fromSpacing, fromSteps, perAxis, stepOr1, toVector } from '../arrays/geometry.ts';
import { storedArray, storedBytes, vectorNote } from '../arrays/stored-array.ts';
import { withoutCompression } from '../detect/names.ts';
import { chooseFrame, damaged, type ReadContext, type Reader, unsupported } from '../reader.ts';
import { decompressedIfNamed } from '../sources/compressed.ts';
import { baseName } from '../sources/paths.ts';
import { readExactly, viewOf } from '../sources/source.ts';
import { ascii } from '../text.ts';
import type { Source } from '../types.ts';

/** By datatype code, with the components of the two colour types. */
const TYPES: Record<number, [SampleType, number?]> = {
  2: ['uint8'],
  4: ['int16'],
  8: ['int32'],
  16: ['float32'],
  64: ['float64'],
  128: ['uint8', 3],
  256: ['int8'],
  512: ['uint16'],
  768: ['uint32'],
  1024: ['int64'],
  1280: ['uint64'],
  2304: ['uint8', 4],
};
const COMPLEX_TYPES = [32, 1792, 2048];
const UNITS = [undefined, 'm', 'mm', 'um'];

const WIDTHS = { Uint8: 1, Int16: 2, Int32: 4, BigInt64: 8, Float32: 4, Float64: 8 };

/** Each field's type and byte in version 1, which extends Analyze 7.5, and then in version 2. */
const FIELDS = {
  dim: ['Int16', 40, 'BigInt64', 16],
  datatype: ['Int16', 70, 'Int16', 12],
  pixdim: ['Float32', 76, 'Float64', 104],
  voxOffset: ['Float32', 108, 'BigInt64', 168],
  scale: ['Float32', 112, 'Float64', 176],
  units: ['Uint8', 123, 'Int32', 500],
  formCodes: ['Int16', 252, 'Int32', 344],
  quaternion: ['Float32', 256, 'Float64', 352],
  qoffset: ['Float32', 268, 'Float64', 376],
  srow: ['Float32', 280, 'Float64', 400],
  spmOrigin: ['Int16', 253, 'Int16', 0],
} as const;

type Header = (field: keyof typeof FIELDS, index?: number) => number;

export const read: Reader = async (source, context) => {
  const file = source.name;
  const lead = viewOf(await readExactly(source, 0, 4));
  const little = [348, 540].includes(lead.getInt32(0, true));
  const version2 = lead.getInt32(0, little) === 540;
  const bytes = await readExactly(source, 0, version2 ? 540 : 348);
  const header: Header = (field, index = 0) => {
    const [type1, at1, type2, at2] = FIELDS[field];
    const [type, at] = version2 ? [type2, at2] : [type1, at1];
    return Number(viewOf(bytes)[`get${type}`](at + index * WIDTHS[type], little));
  };
  const magic = version2 ? ascii(bytes, 4, 7) : ascii(bytes, 344, 347);
  const isNifti = /^n[+i][12]$/.test(magic);
  const attached = isNifti && magic[1] === '+';

  const rank = header('dim');
  if (rank < 1 || rank > 7) throw damaged(file, `its header gives ${rank} dimensions`);
  // Analyze writers leave 0 in the axes that they do not use.
  const sizes = Array.from({ length: 7 }, (_, axis) => (axis < rank ? header('dim', axis + 1) || Number(axis > 2) : 1));
  checkSizes(file, sizes);
  const code = header('datatype');
  if (!TYPES[code]) {
    const what = COMPLEX_TYPES.includes(code) ? 'the complex sample type' : `the sample type ${code}`;
    throw unsupported(file, what, 'Save it as real integers or floats');
  }
  const [type, channels = 1] = TYPES[code];
  const colour = channels > 1;
  const dims = perAxis((axis) => sizes[axis]);
  const [times, vector] = [sizes[3], colour ? 1 : sizes[4]];
  const { frame, choices } = chooseFrame(file, countOf(sizes.slice(3)) / vector, context.frame);
  const volumesBefore = (frame % times) + Math.floor(frame / times) * times * vector;

  const start = Math.max(Math.floor(header('voxOffset')) || 0, attached ? bytes.length + 4 : 0);
  const slope = header('scale');
  const intercept = Number.isFinite(header('scale', 1)) ? header('scale', 1) : 0;
  const field = storedArray(
    attached ? source : await openImage(file, context),
    {
      dims,
      type,
      bigEndian: !little,
      offset: start + volumesBefore * countOf(dims) * channels * storedBytes(type),
      components: channels * vector,
      componentStride: colour ? 1 : countOf(dims) * times,
      colour,
      // SPM keeps the same scale in the same bytes of an Analyze header.
      scale: slope && Number.isFinite(slope) && !colour ? { slope, intercept } : undefined,
      geometry: isNifti
        ? { ...readGeometry(header), header: niftiFields(header) }
        : { ...fromSpacing(pixelSize(header)), header: analyzeFields(header, dims) },
    },
    context,
  );
  return { field, choices, notes: vectorNote(channels * vector, colour) };
};

async function openImage(file: string, context: ReadContext): Promise<Source> {
  const name = withoutCompression(baseName(file));
  const extension = name.endsWith('.HDR') ? '.IMG' : '.img';
  return decompressedIfNamed(await context.beside(name.replace(/(\.[^.]*)?$/, extension)));
}

const pixelSize = (header: Header): Vec3 => perAxis((axis) => Math.abs(stepOr1(header('pixdim', axis + 1))));

const vectorOf = (header: Header, field: keyof typeof FIELDS): Vec3 =>
  toVector(perAxis((index) => header(field, index)));

const niftiFields = (header: Header): NiftiHeader => ({
  format: 'nifti',
  codes: [header('formCodes'), header('formCodes', 1)],
  pixdim: [0, 1, 2, 3].map((index) => header('pixdim', index)),
  quaternion: vectorOf(header, 'quaternion'),
  qoffset: vectorOf(header, 'qoffset'),
  srow: Array.from({ length: 12 }, (_, index) => header('srow', index)),
  units: header('units'),
  rank: Math.min(3, header('dim')),
});

/** Analyze has no forms. SPM keeps an origin, counted from 1, in bytes that other writers fill with text. */
function analyzeFields(header: Header, dims: Vec3): NiftiHeader {
  const origin = vectorOf(header, 'spmOrigin');
  const isOrigin = origin.some(Boolean) && origin.every((index, axis) => index > -dims[axis] && index < 2 * dims[axis]);
  return {
    format: 'nifti',
    codes: [0, 0],
    pixdim: [1, ...pixelSize(header)],
    quaternion: [0, 0, 0],
    qoffset: [0, 0, 0],
    srow: new Array(12).fill(0),
    units: 0,
    rank: Math.min(3, header('dim')),
    centre: isOrigin ? perAxis((axis) => origin[axis] - 1) : undefined,
  };
}

/** The sform where there is one, otherwise the qform, otherwise the pixel size alone. */
function readGeometry(header: Header): ArrayGeometry {
  const unit = UNITS[header('units') & 7];
  const size = pixelSize(header);
  const column = (index: number): Vec3 => toVector(perAxis((row) => header('srow', 4 * row + index)));
  if (header('formCodes', 1) > 0 && Math.hypot(...column(0)) > 0) {
    return { ...fromSteps(perAxis(column)), origin: column(3), space: 'RAS', unit };
  }
  if (header('formCodes') <= 0) return { ...fromSpacing(size), unit };
  const direction = axesOfQuaternion(vectorOf(header, 'quaternion'), header('pixdim'));
  const origin = vectorOf(header, 'qoffset');
  return { direction: fromSteps(direction).direction, spacing: size, origin, space: 'RAS', unit };
}
