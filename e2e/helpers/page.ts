import { readFile } from 'node:fs/promises';
import { test as base, expect, type Locator, type Page } from '@playwright/test';
import { file, type TestFile } from './volumes.ts';

/** Playwright's `test`, which also fails on an uncaught error in the page. */
export const test = base.extend({
  page: async ({ page }, use) => {
    const errors: string[] = [];
    page.on('pageerror', (error) => errors.push(error.message));
    await use(page);
    expect(errors).toEqual([]);
  },
});

export const arcs = (page: Page): Locator => page.locator('[data-arc]');
export const selectedArcs = (page: Page): Locator => page.locator('[data-arc][aria-selected="true"]');
export const slider = (page: Page): Locator => page.getByRole('slider', { name: /Persistence/ });
export const volumeView = (page: Page): Locator => page.locator('[data-view="volume"]');
export const button = (page: Page, name: string | RegExp): Locator => page.getByRole('button', { name, exact: true });

/** Waits until the page neither reads nor computes. */
export const settled = (page: Page): Promise<void> =>
  expect(page.getByRole('main')).toHaveAttribute('aria-busy', 'false');

/** Gives files, or paths of files, to the file input, without waiting for the result. */
export const choose = (page: Page, ...files: TestFile[] | string[]): Promise<void> =>
  page.locator('input[type="file"]').setInputFiles(files);

/** Loads the page, opens the files and waits for their tree. */
export async function open(page: Page, ...files: TestFile[] | string[]): Promise<void> {
  await page.goto('./');
  await choose(page, ...files);
  await settled(page);
  await expect(arcs(page).first()).toBeAttached();
}

/** Drops files on the page, as a person does from a file manager. */
export async function drop(page: Page, ...files: TestFile[]): Promise<void> {
  const dataTransfer = await page.evaluateHandle(
    (encoded) => {
      const transfer = new DataTransfer();
      for (const { name, base64 } of encoded)
        transfer.items.add(new File([Uint8Array.from(atob(base64), (char) => char.charCodeAt(0))], name));
      return transfer;
    },
    files.map(({ name, buffer }) => ({ name, base64: buffer.toString('base64') })),
  );
  await page.getByRole('main').dispatchEvent('drop', { dataTransfer });
}

/** Switches the kind of tree and waits for the result. */
export async function chooseKind(page: Page, kind: 'contour' | 'join' | 'split'): Promise<void> {
  await page.getByRole('radio', { name: new RegExp(`${kind} tree`) }).check();
  await settled(page);
}

/** Types a threshold. */
export async function setThreshold(page: Page, unit: 'value' | 'percent' | 'keep', amount: number): Promise<void> {
  await page.getByRole('combobox', { name: 'Threshold unit' }).selectOption(unit);
  const box = page.getByRole('textbox', { name: 'Threshold' });
  await box.fill(String(amount));
  await box.press('Enter');
}

/** The file that an action downloads. */
export async function downloaded(page: Page, action: () => Promise<void>): Promise<TestFile> {
  const [download] = await Promise.all([page.waitForEvent('download'), action()]);
  return file(download.suggestedFilename(), await readFile(await download.path()));
}
