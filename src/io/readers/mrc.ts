import type { Vec3 } from '../../field/field.ts';
import type { MrcHeader } from '../../field/header.ts';
import { countOf } from '../arrays/crop.ts';
import { type ArrayGeometry, fromSteps, perAxis, scaled, stepOr1, toVector } from '../arrays/geometry.ts';
import { type StoredType, storedArray, storedBytes, vectorNote } from '../arrays/stored-array.ts';
import { chooseFrame, damaged, type Reader, unsupported } from '../reader.ts';
import { readExactly, viewOf } from '../sources/source.ts';

const HEADER_BYTES = 1024;
const MODES: Record<number, StoredType> = {
  0: 'int8',
  1: 'int16',
  2: 'float32',
  6: 'uint16',
  12: 'float16',
  16: 'uint8',
};
const [RGB_MODE, COMPLEX_MODES] = [16, [3, 4]];
/** Added to the space group of a file of several volumes. */
const STACKED = 400;
const IMOD_STAMP = 1146047817;

/** Where each field starts, in words of 4 bytes. */
const WORD = {
  size: 0,
  mode: 3,
  start: 4,
  intervals: 7,
  cell: 10,
  angles: 13,
  axes: 16,
  min: 19,
  max: 20,
  spaceGroup: 22,
  extendedBytes: 23,
  imodStamp: 38,
  imodFlags: 39,
  origin: 49,
};

const isStackGroup = (spaceGroup: number): boolean => spaceGroup > STACKED && spaceGroup <= STACKED + 230;

type Words = (word: number) => number;

export const read: Reader = async (source, context) => {
  const file = source.name;
  const view = viewOf(await readExactly(source, 0, HEADER_BYTES));
  // Old files have no machine stamp and some have a wrong one, but small numbers look huge in the other byte order.
  const weight = (little: boolean): number =>
    [0, 1, 2, WORD.mode, WORD.axes].reduce((sum, word) => sum + view.getUint32(4 * word, little), 0);
  const little = weight(true) <= weight(false);
  const int: Words = (word) => view.getInt32(4 * word, little);
  const float: Words = (word) => view.getFloat32(4 * word, little);

  const mode = int(WORD.mode);
  let type = MODES[mode];
  if (!type) {
    const what = COMPLEX_MODES.includes(mode) ? 'the complex sample type' : `MRC mode ${mode}`;
    throw unsupported(file, what, 'Save it as a real map in mode 2');
  }
  // Bytes were unsigned before MRC2014. IMOD has a flag for it; elsewhere the stated range tells.
  const unsigned =
    int(WORD.imodStamp) === IMOD_STAMP
      ? (int(WORD.imodFlags) & 1) === 0
      : float(WORD.min) >= 0 && float(WORD.max) > 127;
  if (mode === 0 && unsigned) type = 'uint8';
  if (int(WORD.extendedBytes) < 0) throw damaged(file, 'its extended header has a negative size');

  const [columns, rows, sections] = perAxis((axis) => int(WORD.size + axis));
  const depth = int(WORD.intervals + 2);
  const isVolumeStack = isStackGroup(int(WORD.spaceGroup)) && depth > 0 && sections % depth === 0;
  const dims: Vec3 = [columns, rows, isVolumeStack ? depth : sections];
  const { frame, choices } = chooseFrame(file, isVolumeStack ? Math.max(1, sections / depth) : 1, context.frame);
  const colour = mode === RGB_MODE;
  const components = colour ? 3 : 1;
  const offset = HEADER_BYTES + int(WORD.extendedBytes) + frame * countOf(dims) * components * storedBytes(type);
  const block = {
    dims,
    type,
    offset,
    components,
    colour,
    bigEndian: !little,
    geometry: placeBy(readFields(int, float)),
  };
  return {
    field: storedArray(source, block, context),
    choices,
    notes: vectorNote(components, colour),
  };
};

/** Unit vectors along a crystal cell's edges, with a along x and b in the xy plane. */
function cellAxes(degrees: Vec3): Vec3[] {
  const [alpha, beta, gamma] = degrees.map((angle) =>
    angle > 0 && angle < 180 && angle !== 90 ? Math.cos((angle * Math.PI) / 180) : 0,
  );
  const sine = Math.sqrt(1 - gamma ** 2);
  const y = (alpha - beta * gamma) / sine;
  return [[1, 0, 0], [gamma, sine, 0], toVector([beta, y, Math.sqrt(1 - beta ** 2 - y ** 2)])];
}

function readFields(int: Words, float: Words): MrcHeader {
  const stated = perAxis((axis) => int(WORD.axes + axis) - 1);
  const order: Vec3 = [0, 1, 2].every((axis) => stated.includes(axis)) ? stated : [0, 1, 2];
  const floats = (word: number): Vec3 => toVector(perAxis((index) => float(word + index)));
  return {
    format: 'mrc',
    start: perAxis((axis) => int(WORD.start + axis)),
    order,
    intervals: perAxis((edge) => int(WORD.intervals + edge) || int(WORD.size + order.indexOf(edge))),
    cell: floats(WORD.cell),
    angles: floats(WORD.angles),
    origin: floats(WORD.origin),
    spaceGroup: int(WORD.spaceGroup) - (isStackGroup(int(WORD.spaceGroup)) ? STACKED : 0),
  };
}

function placeBy(header: MrcHeader): ArrayGeometry {
  const { start, order, intervals, cell, angles, origin } = header;
  const edges = cellAxes(angles);
  const steps = order.map((edge) => scaled(edges[edge], stepOr1(cell[edge] / intervals[edge])));
  // As in ChimeraX: the origin where one is set, otherwise the index of the first sample.
  const fromStart = perAxis((c) => steps.reduce((sum, step, axis) => sum + step[c] * start[axis], 0));
  return {
    ...fromSteps(steps),
    origin: origin.some((coordinate) => coordinate !== 0) ? origin : fromStart,
    unit: cell[0] > 0 ? 'Å' : undefined,
    header,
  };
}
