// Draws the installed app's icons from public/icon.svg. Run it after a change to that.
import { readFile } from 'node:fs/promises';
import { chromium } from '@playwright/test';
import { findChromium } from './browser.ts';

// A system may cut an icon down to a circle of 80% of its side.
const STYLE = 'body { margin: 22vw; background: #0b6b66 } svg { display: block } path { stroke: white }';

const browser = await chromium.launch({ executablePath: findChromium() });
const page = await browser.newPage();
await page.setContent(`<!doctype html><style>${STYLE}</style>${await readFile('public/icon.svg', 'utf8')}`);
for (const side of [192, 512]) {
  await page.setViewportSize({ width: side, height: side });
  await page.screenshot({ path: `public/icon-${side}.png` });
}
await browser.close();
