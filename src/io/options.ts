import type { Vec3 } from '../field/field.ts';
import { SAMPLE_TYPES, type SampleType } from '../field/samples.ts';
import { isAxesWord } from './arrays/axes.ts';
import { quote } from './reader.ts';
import { parseNumber } from './text.ts';
import type { Crop, Range } from './types.ts';

/** "256x256x128", or "640x480" for an image. */
export function parseDims(text: string): Vec3 {
  const words = text.trim().split(/\s*[x×,]\s*|\s+/i);
  if (words.length > 3 || !words.every((word) => /^\d{1,15}$/.test(word) && Number(word) > 0)) {
    throw new RangeError(`${quote(text)} is not a size such as 256x256x128`);
  }
  const [x, y = 1, z = 1] = words.map(Number);
  return [x, y, z];
}

const TYPE_ALIASES = new Map<string, SampleType>([
  ['uchar', 'uint8'],
  ['short', 'int16'],
  ['ushort', 'uint16'],
  ['int', 'int32'],
  ['uint', 'uint32'],
  ['float', 'float32'],
  ['double', 'float64'],
]);

export function typeNamed(text: string): SampleType | undefined {
  const name = text.trim().toLowerCase();
  return SAMPLE_TYPES.find((type) => type === name) ?? TYPE_ALIASES.get(name);
}

export function parseType(text: string): SampleType {
  const type = typeNamed(text);
  if (!type) throw new RangeError(`${quote(text)} is not one of ${SAMPLE_TYPES.join(', ')}`);
  return type;
}

/** "X0:X1,Y0:Y1,Z0:Z1". A bound or a last range that is left out reaches the edge, which an end of Infinity stands for. */
export function parseCrop(text: string): Crop {
  const ranges = text.split(',').map((part): Range | undefined => {
    const match = /^\s*(\d*)\s*:\s*(\d*)\s*$/.exec(part);
    return match ? [Number(match[1]), match[2] ? Number(match[2]) : Infinity] : undefined;
  });
  if (ranges.length > 3 || !ranges.every((range) => range !== undefined)) {
    throw new RangeError(`${quote(text)} is not a crop such as 0:128,0:128,10:50`);
  }
  if (ranges.some(([start, end]) => start >= end)) {
    throw new RangeError(`${quote(text)} holds no samples: each end is left out, so it must lie above its start`);
  }
  return [ranges[0], ranges[1] ?? [0, Infinity], ranges[2] ?? [0, Infinity]];
}

/** A number; a bigint where an integer is too long for float64. */
export function parseMissing(text: string): number | bigint {
  const word = text.trim().replace('−', '-');
  const value = parseNumber(word);
  if (value === undefined) throw new RangeError(`${quote(text)} is not a number`);
  return /^[+-]?\d+$/.test(word) && !Number.isSafeInteger(value) ? BigInt(word) : value;
}

/** "ZYX", in either case. */
export function parseAxes(text: string): string {
  const word = text.trim().toUpperCase();
  if (!isAxesWord(word))
    throw new RangeError(`${quote(text)} is not a letter of TCZYX for each axis, such as ZYX or YXC`);
  return word;
}

/** "0.5,0.5,2", or "0.5,0.5" for an image. */
export function parseSpacing(text: string): Vec3 {
  const steps = text
    .trim()
    .split(/\s*[x×,]\s*|\s+/i)
    .map((word) => parseNumber(word) ?? 0);
  if (steps.length < 2 || steps.length > 3 || !steps.every((step) => step > 0 && step < Infinity)) {
    throw new RangeError(`${quote(text)} is not a positive step for each axis, such as 0.5,0.5,2`);
  }
  return [steps[0], steps[1], steps[2] ?? 1];
}
