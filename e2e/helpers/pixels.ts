import type { Locator } from '@playwright/test';
import { decode } from 'fast-png';

export type Rgb = readonly [number, number, number];

export function pixelsOf(png: Uint8Array): Rgb[] {
  const { data, channels, width, height } = decode(png);
  return Array.from({ length: width * height }, (_, i) => [
    data[channels * i],
    data[channels * i + 1],
    data[channels * i + 2],
  ]);
}

/** What an element looks like on screen now. */
export const pixels = async (element: Locator): Promise<Rgb[]> => pixelsOf(await element.screenshot());

/** The share of pixels that are clearly not grey. */
export const colourfulShare = (image: Rgb[]): number =>
  image.filter((rgb) => Math.max(...rgb) - Math.min(...rgb) > 40).length / image.length;

/** The share of pixels that differ visibly between two pictures of one size. */
export const changedShare = (a: Rgb[], b: Rgb[]): number =>
  a.filter((rgb, i) => rgb.some((channel, c) => Math.abs(channel - b[i][c]) > 24)).length / a.length;
