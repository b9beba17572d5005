// Zeiss's SmartSEM keeps its settings in a tag: some bare numbers, then each key with its `name = value` on the next line.
import { convertLength } from '../arrays/units.ts';
import type { Directory } from '../readers/tiff/directory.ts';
import { type Calibration, inMicrometres } from '../readers/tiff/series.ts';

/** The fourth number is a pixel's width in metres, to more digits than any key has, on a screen so many pixels wide. */
const SCREEN = 1024;

export async function zeissSem(directory: Directory): Promise<Calibration | undefined> {
  if (!directory.has('zeissSem')) return undefined;
  const text = await directory.text('zeissSem', 2 ** 18);
  function stated(key: string): number | undefined {
    const [, length, unit] = new RegExp(`^${key}\\r?\\n[^=\\n]*= *([\\d.e+-]+) *(\\S+)`, 'm').exec(text) ?? [];
    return unit ? convertLength(Number(length), unit, 'm') : undefined;
  }
  const bare = (Number(text.split(/\r?\n/, 4)[3]) * SCREEN) / (await directory.number('width'));
  const named = stated('AP_IMAGE_PIXEL_SIZE');
  const isPreciser = bare > 0 && (!named || Math.abs(bare / named - 1) < 0.01);
  const axis = inMicrometres(isPreciser ? bare : (named ?? stated('AP_PIXEL_SIZE') ?? 0));
  return { columns: axis, rows: axis };
}
