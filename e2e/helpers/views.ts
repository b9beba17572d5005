import { expect, type Locator, type Page } from '@playwright/test';
import { channels, PALETTE } from '../../src/render/colours.ts';
import { volumeView } from './page.ts';
import { chroma, decoded, type Rgb } from './pixels.ts';

/** The smallest window that the page is made for, which is the quickest to draw. */
export const SMALL_WINDOW = { viewport: { width: 1024, height: 640 }, colorScheme: 'dark' } as const;

/** The pixels of one colour: how many, their centre, and the size of their box. */
export interface Patch {
  count: number;
  x: number;
  y: number;
  width: number;
  height: number;
}

export class Picture {
  readonly pixels: Rgb[];
  readonly width: number;

  constructor(png: Uint8Array) {
    ({ pixels: this.pixels, width: this.width } = decoded(png));
  }

  where(test: (rgb: Rgb) => boolean): Patch {
    const found = [...this.pixels.keys()].filter((i) => test(this.pixels[i]));
    const [xs, ys] = [found.map((i) => i % this.width), found.map((i) => Math.floor(i / this.width))];
    const mean = (values) => values.reduce((a, b) => a + b, 0) / values.length;
    // A few stray pixels, such as the fringes of text, do not count.
    const stray = Math.floor(found.length / 200);
    const span = (values) => values.sort((a, b) => a - b).at(-1 - stray) - values[stray] + 1;
    return { count: found.length, x: mean(xs), y: mean(ys), width: span(xs), height: span(ys) };
  }

  /** Where a feature's colour shows strongly, in any light. Features count from 1. */
  feature(number: number): Patch {
    const wanted = hueOf(channels(PALETTE[number - 1]));
    return this.where((rgb) => chroma(rgb) > 55 && hueOf(rgb).every((share, c) => Math.abs(share - wanted[c]) < 0.1));
  }

  white(): Patch {
    return this.where((rgb) => Math.min(...rgb) > 195);
  }
}

const hueOf = (rgb) => rgb.map((channel) => (channel - Math.min(...rgb)) / chroma(rgb));

/** The 3D view, or a slice, once its final picture is up. */
export async function drawn(page: Page, view = volumeView(page)): Promise<Picture> {
  await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve))));
  await expect(view).toHaveAttribute('data-phase', 'drawn');
  return new Picture(await view.screenshot());
}

export const clickOn = (element: Locator, { x, y }: { x: number; y: number }, ...modifiers: 'Shift'[]): Promise<void> =>
  element.click({ position: { x, y }, modifiers });
