import { readFile } from 'node:fs/promises';
import { test as base, expect, type Locator, type Page } from '@playwright/test';
import { ErrorLog } from './errors.ts';
import { file, type TestFile } from './volumes.ts';

/** Playwright's `test`, which also fails on any uncaught error, console error or GL error. */
export const test = base.extend<{ errors: ErrorLog }>({
  errors: [
    async ({ context }, use) => {
      const errors = new ErrorLog();
      errors.watch(context);
      await use(errors);
      expect(errors.unexpected()).toEqual([]);
    },
    { auto: true },
  ],
});

export const arcs = (page: Page): Locator => page.locator('[data-arc]');
export const selectedArcs = (page: Page): Locator => page.locator('[data-arc][aria-selected="true"]');
export const slider = (page: Page): Locator => page.getByRole('slider', { name: /Persistence/ });
export const volumeView = (page: Page): Locator => page.locator('[data-view="volume"]');
export const button = (page: Page, name: string | RegExp): Locator => page.getByRole('button', { name, exact: true });

/** A 3D view that is hidden is not drawn, and drawing in software takes most of a test's time. */
const NO_PICTURE = '[data-view="volume"] { display: none !important }';

/** For a test that never looks at the 3D view. Call it before loading the page. */
export async function skipPicture(page: Page): Promise<void> {
  await page.addInitScript((rule) => {
    const sheet = new CSSStyleSheet();
    sheet.replaceSync(rule);
    document.adoptedStyleSheets.push(sheet);
  }, NO_PICTURE);
}

/** Waits until the page neither reads nor computes. */
export const settled = (page: Page): Promise<void> =>
  expect(page.getByRole('main')).toHaveAttribute('aria-busy', 'false');

/** Gives files, or paths of files, to the file input, without waiting for the result. */
export const choose = (page: Page, ...files: TestFile[] | string[]): Promise<void> =>
  page.locator('input[type="file"]').setInputFiles(files);

/** Loads the page, opens the files and waits for their tree. */
export async function open(page: Page, ...files: TestFile[] | string[]): Promise<void> {
  await page.goto('./');
  await load(page, ...files);
}

async function load(page: Page, ...files: TestFile[] | string[]): Promise<void> {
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

export const tab = (page: Page, name: string): Promise<void> => page.getByRole('tab', { name, exact: true }).click();
export const fileName = (page: Page): Locator => page.getByTestId('file-name');
export const selection = (page: Page): Locator => page.getByRole('status', { name: 'Selection' });

/** Waits until this many features survive. */
export const expectFeatures = (page: Page, count: number | string): Promise<void> =>
  expect(page.locator('body:not(:has([data-behind="true"])) [data-testid="feature-count"]')).toHaveText(
    new RegExp(`^${count} of`),
  );

/** A feature's topmost arc. Features count from 1. */
export const topArc = (page: Page, feature: number): Locator =>
  page.getByRole('option', { name: new RegExp(`of feature ${feature}$`) }).first();

/** Opens a file and shows its split tree, with this many peaks. */
export async function openPeaks(page: Page, given: TestFile | TestFile[], peaks: number): Promise<void> {
  await page.goto('./');
  // The trees on the way there need not be drawn.
  const hiding = await page.addStyleTag({ content: NO_PICTURE });
  await load(page, ...[given].flat());
  await chooseKind(page, 'split');
  await setThreshold(page, 'keep', peaks);
  await expectFeatures(page, peaks);
  await hiding.evaluate((style: HTMLElement) => style.remove());
}

/** Saves an entry of the Export menu, such as "Arcs as .csv". */
export async function exported(page: Page, entry: string): Promise<TestFile> {
  await button(page, 'Export').click();
  return downloaded(page, () => button(page, entry).click());
}

/** Drags the persistence slider's thumb to a place from 0 to 1, and leaves the mouse button down. */
export async function dragSlider(page: Page, to: number): Promise<void> {
  const { x, y, width, height } = await slider(page).boundingBox();
  const from = await slider(page).evaluate((input: HTMLInputElement) => input.valueAsNumber / Number(input.max));
  await page.mouse.move(x + 7 + from * (width - 14), y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x + 7 + to * (width - 14), y + height / 2, { steps: 4 });
}
