import type { Directory } from './directory.ts';
import type { PageAxis } from './series.ts';

const [INCH, CENTIMETRE] = [2, 3];
const MILLIMETRES: Record<number, number> = { [INCH]: 25.4, [CENTIMETRE]: 10 };

/** What programs write, in pixels an inch, when they know no spacing: those of screens. */
const SCREENS = [72, 96];

/** A fraction of 32-bit numbers only comes near the step that was meant. */
function tidy(step: number): number {
  const short = Number(step.toPrecision(6));
  return Math.abs(short / step - 1) < 1e-7 ? short : step;
}

const resolutionOf = async (directory: Directory): Promise<number[]> => [
  await directory.number('xResolution'),
  await directory.number('yResolution'),
];

/** The steps along x and y, in whatever unit the description names. */
export const stepsOf = async (directory: Directory): Promise<number[]> =>
  (await resolutionOf(directory)).map((pixels) => tidy(1 / pixels));

/** The columns and rows as the resolution tags space them, in millimetres; undefined if they tell no length. */
export async function spacedByResolution(directory: Directory): Promise<[PageAxis, PageAxis] | undefined> {
  const length = MILLIMETRES[await directory.number('resolutionUnit', INCH)];
  const resolution = await resolutionOf(directory);
  const isUsual = (pixels: number): boolean =>
    pixels === 1 || SCREENS.some((screen) => Math.abs((pixels * MILLIMETRES[INCH]) / length - screen) < 0.1);
  if (!length || !resolution.every((pixels) => pixels > 0 && pixels < Infinity) || resolution.every(isUsual))
    return undefined;
  const [x, y] = resolution.map((pixels) => ({ step: tidy(length / pixels), unit: 'mm' }));
  return [x, y];
}
