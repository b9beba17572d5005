import type { Locator } from '@playwright/test';
import { decode } from 'fast-png';

export type Rgb = readonly [number, number, number];

export function decoded(png: Uint8Array): { pixels: Rgb[]; width: number } {
  const { data, channels, width } = decode(png);
  const pixels: Rgb[] = [];
  for (let at = 0; at < data.length; at += channels) pixels.push([data[at], data[at + 1], data[at + 2]]);
  return { pixels, width };
}

export const pixelsOf = (png: Uint8Array): Rgb[] => decoded(png).pixels;

/** How far from grey a pixel is. */
export const chroma = (rgb: Rgb): number => Math.max(rgb[0], rgb[1], rgb[2]) - Math.min(rgb[0], rgb[1], rgb[2]);

/** What an element looks like on screen now. */
export const pixels = async (element: Locator): Promise<Rgb[]> => pixelsOf(await element.screenshot());

/** The share of pixels that are clearly not grey. */
export const colourfulShare = (image: Rgb[]): number => image.filter((rgb) => chroma(rgb) > 40).length / image.length;

/** The share of pixels that differ visibly between two pictures of one size. */
export const changedShare = (a: Rgb[], b: Rgb[]): number =>
  a.filter((rgb, i) => rgb.some((channel, c) => Math.abs(channel - b[i][c]) > 24)).length / a.length;

/** The share of pixels that have the hue of "#rrggbb", in any light. */
export function hueShare(image: Rgb[], colour: string): number {
  const tint = (rgb): number[] => rgb.map((channel) => (channel - Math.min(...rgb)) / chroma(rgb));
  const wanted = tint([1, 3, 5].map((at) => Number.parseInt(colour.slice(at, at + 2), 16)));
  const hasHue = (rgb: Rgb) => chroma(rgb) > 30 && tint(rgb).every((part, c) => Math.abs(part - wanted[c]) < 0.12);
  return image.filter(hasHue).length / image.length;
}
