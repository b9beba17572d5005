import { afterEach, expect, test, vi } from 'vitest';
import { Pacer } from '../../src/render/scene/pacer.ts';

afterEach(() => vi.useRealTimers().unstubAllGlobals());

/** The time of each call on a card that needs so many milliseconds for a pixel in the middle third, and none elsewhere. */
async function callTimes(renderer, pixelTime) {
  vi.useFakeTimers().stubGlobal('devicePixelRatio', 1);
  const times = [];
  let busyUntil = 0;
  const gl = {
    UNSIGNALED: 1,
    getParameter: () => renderer,
    fenceSync: () => ({}),
    getSyncParameter: () => Number(performance.now() < busyUntil),
    bindFramebuffer() {},
    flush() {},
    deleteSync() {},
  };
  const begin = (_, size, density) => {
    const [width, height] = [size.width * density, size.height * density];
    const cast = (from, rows) => {
      const busyRows = Math.max(0, Math.min(from + rows, (2 * height) / 3) - Math.max(from, height / 3));
      busyUntil = performance.now() + times[times.push(busyRows * width * pixelTime) - 1];
    };
    return { width, height, cast, present() {} };
  };
  const pacer = new Pacer({ gl, voxels: {}, begin });
  const [appearance, size] = [{ regions: {} }, { width: 800, height: 600 }];
  const drawing = (async () => {
    for (let i = 0; i < 6; i++) await pacer.draft(appearance, size);
    await pacer.refine(appearance, size, () => false);
  })();
  await vi.runAllTimersAsync();
  await drawing;
  return { draft: times[5], strips: times.slice(6) };
}

test('a strip of background does not make the next one long enough to reset a driver', async () => {
  const { strips } = await callTimes('Some card', 0.01);
  expect(strips[0]).toBe(0);
  expect(strips.reduce((a, b) => a + b)).toBeGreaterThan(4000);
  expect(Math.max(...strips)).toBeLessThan(250);
});

test('a graphics card gets drafts at a smooth rate, and a software rasteriser finer ones', async () => {
  expect((await callTimes('Some card', 0.001)).draft).toBeLessThanOrEqual(25);
  expect((await callTimes('llvmpipe', 0.001)).draft).toBeGreaterThan(35);
});
