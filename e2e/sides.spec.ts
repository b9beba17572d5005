import { expect } from '@playwright/test';
import { dicom } from '../test/io/files/dicom.ts';
import { button, openPeaks, tab, test, topArc } from './helpers/page.ts';
import { drawn, SMALL_WINDOW } from './helpers/views.ts';
import { ball, file } from './helpers/volumes.ts';

test.use(SMALL_WINDOW);

const SIDE = 25;
/** In the patient's own millimetres: a body at the origin, and a marker toward the left, the front and the head. */
const density = (left, back, head) => 1000 * ball(6, left, back, head) + 600 * ball(4, left - 7, back + 7, head - 7);

/** A prone patient, so that rows and columns both run against the frame, in files that are named from the head down. */
const SERIES = Array.from({ length: SIDE }, (_, slice) => {
  const head = 12 - slice;
  const pixels = Array.from({ length: SIDE ** 2 }, (_, i) =>
    Math.round(density(12 - (i % SIDE), 12 - Math.floor(i / SIDE), head)),
  );
  const placed = { position: [12, 12, head], orientation: [-1, 0, 0, 0, -1, 0], spacing: [1, 1] };
  return file(`${100 + slice}.dcm`, dicom([pixels], { rows: SIDE, columns: SIDE, ...placed }));
});

test("a marker at a patient's left, front and head is shown there, in 3D and in each slice", { tag: '@quick' }, async ({
  page,
}) => {
  await openPeaks(page, SERIES, 2);
  const facing = await drawn(page);
  const [body, marker] = [facing.feature(1), facing.feature(2)];
  expect([marker.x > body.x + 30, marker.y < body.y - 30]).toEqual([true, true]);

  await tab(page, 'Slices');
  await topArc(page, 2).click();
  // A selected core is drawn with its share of the flat ground.
  await button(page, 'Clear').click();
  // As a radiologist reads them: the left to the right, the front to the left or the top, and the head on top.
  for (const [axis, right, up] of [
    ['z', 1, 1],
    ['y', 1, 1],
    ['x', -1, 1],
  ] as const) {
    const pane = page.locator(`[data-slice="${axis}"]`);
    const { width, height } = await pane.boundingBox();
    const { x, y } = (await drawn(page, pane)).feature(2);
    expect([Math.sign(x - width / 2), Math.sign(height / 2 - y)], axis).toEqual([right, up]);
  }
});
