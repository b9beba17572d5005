// Serves the built page, and opens it in Chromium.
import { type Browser, chromium, type Page } from '@playwright/test';
import { preview } from 'vite';
import { APP_FOLDER, launchOptions } from '../e2e/helpers/browser.ts';

export async function withPage(use: (page: Page, url: string, browser: Browser) => Promise<void>): Promise<void> {
  const server = await preview({ logLevel: 'error', build: { outDir: APP_FOLDER }, preview: { host: '127.0.0.1' } });
  const browser = await chromium.launch(launchOptions());
  try {
    const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, serviceWorkers: 'block' });
    page.setDefaultTimeout(300_000);
    await use(page, server.resolvedUrls?.local[0] as string, browser);
  } finally {
    await browser.close();
    await server.close();
  }
}

/** Resolves once the tree is on screen. */
export async function openFile(page: Page, file: string): Promise<void> {
  await page.locator('input[type="file"]').setInputFiles(file);
  await page.locator('main[aria-busy="false"] [data-arc], [role="alert"]').first().waitFor({ state: 'attached' });
  for (const message of await page.getByRole('alert').allTextContents()) throw new Error(message);
}
