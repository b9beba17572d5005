import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { chromium } from '@playwright/test';
import { findChromium } from '../scripts/browser.ts';
import { bundleScript } from '../scripts/bundle.ts';
import type { Grid } from '../src/field/field.ts';
import { bytesOf, sampleType } from '../src/field/samples.ts';
import { ISOLATION_HEADERS } from '../src/workers/isolation.ts';
import type { Measurement, Setting } from './measure.ts';

let script: Promise<string> | undefined;

/** In a new browser each time. */
export async function measureInChromium({ values, ...grid }: Grid, setting: Setting): Promise<Measurement> {
  script ??= bundleScript('bench/tab.ts', 'tab');
  const server = createServer((request, response) => {
    if (request.url === '/values') response.end(bytesOf(values));
    else response.writeHead(200, { ...ISOLATION_HEADERS, 'Content-Type': 'text/html' }).end('<title>Benchmark</title>');
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const browser = await chromium.launch({ executablePath: findChromium() });
  try {
    const page = await browser.newPage();
    await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
    await page.addScriptTag({ content: await script });
    return await page.evaluate(`tab.measureGrid(...${JSON.stringify([grid, sampleType(values), setting])})`);
  } finally {
    await browser.close();
    server.close();
  }
}
