import { expect } from '@playwright/test';
import { test } from './helpers/page.ts';

test('every kind of error would fail a test', { tag: '@quick' }, async ({ page, errors }) => {
  const faults: [RegExp, () => void][] = [
    [/logged by the page/, () => console.error('logged by the page')],
    [/thrown by the page/, () => void setTimeout(() => JSON.parse('thrown by the page'))],
    [/never caught/, () => void Promise.reject(new Error('never caught'))],
    [/by a worker/, () => void new Worker(URL.createObjectURL(new Blob(['console.error("by a worker")'])))],
    [/INVALID_OPERATION: drawArrays/, () => new OffscreenCanvas(1, 1).getContext('webgl2').drawArrays(0, 0, 1)],
    // WebGL lets this one through to the driver.
    [
      /GL_INVALID_ENUM/,
      () => {
        const gl = new OffscreenCanvas(1, 1).getContext('webgl2');
        gl.cullFace(7);
        gl.getError();
      },
    ],
  ];
  await page.goto('./');
  for (const [message, fault] of faults) {
    await page.evaluate(fault);
    await expect.poll(() => errors.unexpected()).toEqual([expect.stringMatching(message)]);
    errors.allow(message);
  }
});
