import { expect, test } from 'vitest';
import { prepareDisplay } from '../../src/render/prepare/display.ts';
import { greysOf, PRESETS, presetWindow, usualPreset } from '../../src/render/volume/presets.ts';
import { sampled } from '../tree/helpers.ts';

/** A ball of bone in one of flesh, in air. */
function body(air, flesh, bone) {
  const field = sampled([20, 20, 20], (...at) => {
    const distance = Math.hypot(...at.map((c) => c - 9.5));
    return distance < 4 ? bone : distance < 9 ? flesh : air;
  });
  return prepareDisplay(field, { kind: 'split', labels: new Int32Array(field.values.length) });
}

/** The value from which a preset shows anything. */
function onset(display, name) {
  const [black, white] = greysOf(display.scale, presetWindow(display, name));
  return black + PRESETS[name].ramp[0][0] * (white - black);
}

test("a CT opens on bone, and soft tissue has the radiologist's window of 400 at 40", () => {
  const ct = body(-1000, 40, 900);
  expect(usualPreset(ct)).toBe('bone');
  expect(greysOf(ct.scale, presetWindow(ct, 'tissue')).map(Math.round)).toEqual([-160, 240]);
});

test('on any other scale, soft tissue begins above the air and bone above the flesh', () => {
  for (const [air, flesh, bone] of [
    [0, 90, 250],
    [3e-6, 4e-6, 6e-6],
  ]) {
    const scan = body(air, flesh, bone);
    expect(usualPreset(scan)).toBe('plain');
    const order = [air, onset(scan, 'tissue'), flesh, onset(scan, 'bone'), bone];
    expect(order.toSorted((a, b) => a - b)).toEqual(order);
  }
});
