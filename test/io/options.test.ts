import { expect, test } from 'vitest';
import { parseCrop, parseDims, parseMissing, parseType } from '../../src/io/options.ts';

const EDGE = [0, Infinity];

test.each([
  [parseDims, '256x256x128', [256, 256, 128]],
  [parseDims, ' 640 × 480 ', [640, 480, 1]],
  [parseType, 'UShort', 'uint16'],
  [
    parseCrop,
    '1:2,3:4,5:6',
    [
      [1, 2],
      [3, 4],
      [5, 6],
    ],
  ],
  [parseCrop, ':,10:', [EDGE, [10, Infinity], EDGE]],
  [parseMissing, '−9.5e3', -9500],
  [parseMissing, '9223372036854775807', 2n ** 63n - 1n],
])('$1 is understood', (parse, text, expected) => {
  expect(parse(text)).toEqual(expected);
});

test.each([
  [parseDims, '0x4x4'],
  [parseDims, '1x2x3x4'],
  [parseType, 'float128'],
  [parseCrop, '5:5'],
  [parseCrop, '-1:4'],
  [parseMissing, ''],
  [parseMissing, '1,5'],
])('$1 is refused', (parse, text) => {
  expect(() => parse(text)).toThrow(`"${text}"`);
});
