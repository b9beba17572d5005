import { SAMPLE_TYPES } from '../../field/samples.ts';
import { parseAxes, parseCrop, parseDims, parseMissing, parseSpacing, parseType } from '../../io/options.ts';
import type { ReadOptions } from '../../io/types.ts';
import { type Declarations, toggle, wholeNumber } from './option.ts';

export type ReadSettings = Omit<ReadOptions, 'signal' | 'findSidecar' | 'onProgress'>;

export const READING: Declarations<ReadSettings> = {
  array: { argument: 'NAME', help: 'the array to read, in a file that has several', parse: String, tiles: true },
  frame: { argument: 'K', help: 'the time frame to read, from 0', parse: wholeNumber(0), tiles: true },
  series: {
    argument: 'ID',
    help: 'the DICOM series, pyramid level or data set to read, where there are several',
    parse: String,
    tiles: true,
  },
  dims: {
    argument: 'XxYxZ',
    help: "a raw file's size, unless its name has it",
    parse: parseDims,
    tiles: true,
    print: (dims) => dims.join('x'),
  },
  type: {
    argument: 'T',
    help: `a raw file's type, unless its name has it: ${SAMPLE_TYPES.join(', ')}`,
    parse: parseType,
    tiles: true,
  },
  bigEndian: toggle("a raw file's samples have their high byte first", true),
  offset: {
    argument: 'BYTES',
    help: "the bytes before a raw file's samples",
    parse: wholeNumber(0),
    tiles: true,
    usual: 0,
  },
  axes: {
    argument: 'LETTERS',
    help: "what an array's axes are, in its own index order: T time, C channel, Z, Y, X",
    parse: parseAxes,
    tiles: true,
  },
  spacing: {
    argument: 'X,Y,Z',
    help: "a grid's steps, in place of those that its file states",
    parse: parseSpacing,
    tiles: true,
  },
  mergePoints: toggle("make one vertex of a mesh's points that lie at the same position", true),
  missing: {
    argument: 'VALUE',
    help: 'a value that stands for "no sample", as NaN does',
    parse: parseMissing,
    tiles: true,
  },
  crop: {
    argument: 'X0:X1,Y0:Y1,Z0:Z1',
    help: 'take a part of a grid; each end is left out',
    parse: parseCrop,
    tiles: true,
    print: (crop) => crop.map(([start, end]) => `${start}:${Number.isFinite(end) ? end : ''}`).join(','),
  },
  downsample: {
    argument: 'F',
    help: 'take every F-th sample along each axis, after cropping',
    parse: wholeNumber(1),
    tiles: true,
  },
};
