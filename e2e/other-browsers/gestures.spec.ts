import { writeFile } from 'node:fs/promises';
import { expect, test } from '@playwright/test';
import { ISOLATION_HEADERS } from '../../src/workers/isolation.ts';
import { host } from '../helpers/host.ts';
import { changedShare, hueShare, type Rgb } from '../helpers/pixels.ts';
import { Picture } from '../helpers/views.ts';
import { blobs } from '../helpers/volumes.ts';
import { startFirefox } from './firefox.ts';
import { Tab } from './tab.ts';
import { startWebKit } from './webkit.ts';

/** Large enough for its tree to be begun while it is read. */
const SIDE = 104;
const VIEW = '[data-view="volume"]';
const SLIDER = 'input[type="range"][aria-label*="Persistence"]';
const topArc = (feature: number): string => `[data-arc][aria-label$="of feature ${feature}"]`;

/** Runs before the page's own scripts, since WebDriver cannot read the console. */
function recordErrors(): void {
  const errors = [];
  const contexts = new Set<WebGL2RenderingContext>();
  addEventListener('error', (event) => errors.push(event.message ?? `${event.target} failed to load`), true);
  addEventListener('unhandledrejection', ({ reason }) => errors.push(String(reason)));
  console.error = (...parts) => errors.push(parts.join(' '));
  const { getError, fenceSync } = WebGL2RenderingContext.prototype;
  Object.assign(WebGL2RenderingContext.prototype, {
    fenceSync(...given) {
      contexts.add(this);
      // If WebKit then shows the canvas, which it does only now and then, the rest of the picture is black.
      if (this.getParameter(this.FRAMEBUFFER_BINDING)) errors.push('A framebuffer is left bound during a wait.');
      return fenceSync.apply(this, given);
    },
    getError() {
      const code = getError.call(this);
      if (code !== this.NO_ERROR && code !== this.CONTEXT_LOST_WEBGL) errors.push(`GL error ${code}`);
      return code;
    },
  });
  window.errorsSoFar = () => {
    for (const gl of contexts) gl.getError();
    return errors;
  };
}

const attribute = (tab: Tab, selector: string, name: string) =>
  tab.evaluate(([where, what]) => document.querySelector(where)?.getAttribute(what), [selector, name]);

const count = (tab: Tab, selector: string) => tab.evaluate((all) => document.querySelectorAll(all).length, selector);

const boxOf = (tab: Tab, selector: string) =>
  tab.evaluate((where) => {
    const { x, y, width, height } = document.querySelector(where).getBoundingClientRect();
    return { x, y, width, height };
  }, selector);

async function view(tab: Tab): Promise<Rgb[]> {
  await expect.poll(() => attribute(tab, VIEW, 'data-phase')).toBe('drawn');
  const { x, y, width, height } = await boxOf(tab, VIEW);
  const screen = new Picture(await tab.screenshot());
  const within = (at: number, from: number, length: number) => at >= from && at < from + length;
  return screen.pixels.filter((_, i) => within(i % screen.width, x, width) && within(i / screen.width, y, height));
}

async function dragSlider(tab: Tab, to: number): Promise<void> {
  const { x, y, width, height } = await boxOf(tab, SLIDER);
  const from = await tab.evaluate((where) => {
    const { valueAsNumber, max } = document.querySelector<HTMLInputElement>(where);
    return valueAsNumber / Number(max);
  }, SLIDER);
  await tab.stroke(...[from, (from + to) / 2, to].map((at) => ({ x: x + 7 + at * (width - 14), y: y + height / 2 })));
}

async function threeGestures(tab: Tab): Promise<void> {
  await expect.poll(() => count(tab, 'main')).toBe(1);
  await tab.evaluate((base64) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([Uint8Array.from(atob(base64), (char) => char.charCodeAt(0))], 'blobs.nrrd'));
    const drop = Object.assign(new Event('drop', { bubbles: true, cancelable: true }), { dataTransfer });
    document.querySelector('main').dispatchEvent(drop);
  }, blobs(SIDE).buffer.toString('base64'));
  await expect.poll(() => count(tab, '[data-arc]')).toBeGreaterThanOrEqual(7);
  const colours = [];
  for (const feature of [1, 2, 3, 4]) colours.push(await attribute(tab, topArc(feature), 'fill'));
  const inSight = async () => {
    const image = await view(tab);
    return colours.map((colour) => hueShare(image, colour) > 0.001);
  };
  await expect.poll(inSight).toEqual([true, true, true, true]);

  const opened = await view(tab);
  const { x, y, width, height } = await boxOf(tab, topArc(2));
  await tab.stroke({ x: x + width / 2, y: y + height / 2 });
  await expect.poll(() => attribute(tab, topArc(2), 'aria-selected')).toBe('true');
  await expect.poll(async () => changedShare(opened, await view(tab))).toBeGreaterThan(0.005);
  const lit = await view(tab);
  expect(Math.max(...colours.map((colour) => hueShare(lit, colour)))).toBe(hueShare(lit, colours[1]));

  await dragSlider(tab, 1);
  await expect.poll(() => count(tab, '[data-arc]')).toBe(1);
  await expect.poll(inSight).toEqual([true, false, false, false]);
  await dragSlider(tab, 0);
  await expect.poll(() => count(tab, '[data-arc]')).toBeGreaterThan(1000);
}

for (const [name, start] of Object.entries({ Firefox: startFirefox, WebKit: startWebKit }))
  test(`in ${name}, drop a volume, click an arc and drag the slider`, async () => {
    const session = await start();
    const tab = new Tab(session);
    const site = await host({ headers: ISOLATION_HEADERS, head: `<script>(${recordErrors})()</script>` });
    try {
      await tab.goto(site.url);
      await threeGestures(tab);
      // WebKitGTK gives no page shared memory.
      if (name === 'Firefox') expect(await tab.evaluate(() => typeof window.SharedArrayBuffer)).toBe('function');
    } finally {
      site.close();
      try {
        await writeFile(test.info().outputPath('screen.png'), await tab.screenshot());
        expect.soft(await tab.evaluate(() => window.errorsSoFar())).toEqual([]);
      } finally {
        await session.close();
      }
    }
  });
