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

/** The share of pixels that have the hue of "#rrggbb", in any light. */
export function hueShare(image: Rgb[], colour: string): number {
  const tint = (rgb: Rgb | number[]): number[] => {
    const [least, most] = [Math.min(...rgb), Math.max(...rgb)];
    return rgb.map((channel) => (most - least > 30 ? (channel - least) / (most - least) : -1));
  };
  const wanted = tint([1, 3, 5].map((at) => Number.parseInt(colour.slice(at, at + 2), 16)));
  return image.filter((rgb) => tint(rgb).every((part, c) => Math.abs(part - wanted[c]) < 0.12)).length / image.length;
}
