import { expect, test } from 'vitest';
import { describeSample } from '../../src/app/views/readout.ts';
import { prepareDisplay } from '../../src/render/prepare/display.ts';
import { sampled } from '../tree/helpers.ts';

function readout(rest, sample = [1, 2, 0]) {
  const field = sampled([40, 30, 1], (x, y) => (x ? 10 * x + y : Number.NaN), rest);
  const display = prepareDisplay(field, { kind: 'split', labels: new Int32Array(field.values.length) });
  return describeSample(field, display, sample, 'arc 0');
}

test('a sample under the floor has its value and no arc, and a missing one has neither', () => {
  expect(readout({ floor: 12 })).toBe('index 1, 2, 0 · position 1, 2, 0 · value 12 · background');
  expect(readout({ floor: 12 }, [0, 2, 0])).toBe('index 0, 2, 0 · position 0, 2, 0 · missing');
});

test("a map's place is given in its frame, to the pixel", () => {
  const header = { format: 'geotiff', keys: [1, 1, 0, 2, 1024, 0, 1, 1, 3072, 0, 1, 32611] };
  const map = { header, origin: [500_015, 4_100_015, 0], spacing: [30, 30, 1], unit: 'm' };
  expect(readout(map)).toContain('EPSG:32611 500045, 4100075 m · value 12');
});

test("a FITS image's place is on the sky", () => {
  const cards = { CTYPE1: 'RA---TAN', CTYPE2: 'DEC--TAN', CRVAL1: 83.8, CRVAL2: -5.4, CRPIX1: 2, CRPIX2: 3 };
  const header = {
    format: 'fits',
    cards: { ...cards, CDELT1: -0.002, CDELT2: 0.002 },
    axes: [{ axis: 0 }, { axis: 1 }],
  };
  expect(readout({ header })).toContain('RA 83.8000°, Dec -5.4000°');
});
