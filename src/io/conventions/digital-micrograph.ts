// Gatan's DigitalMicrograph has a tag for the unit, the origin and the step of each axis.
import { unitNamed } from '../arrays/units.ts';
import type { Directory } from '../readers/tiff/directory.ts';
import type { Calibration, PageAxis } from '../readers/tiff/series.ts';

export async function digitalMicrograph(directory: Directory): Promise<Calibration | undefined> {
  // Other programs keep text under the same private numbers.
  if (!directory.isDouble('gatanStepX')) return undefined;
  async function axis(name: 'X' | 'Y' | 'Z'): Promise<PageAxis | undefined> {
    const step = await directory.number(`gatanStep${name}`);
    if (!(step > 0 && step < Infinity)) return undefined;
    const origin = await directory.number(`gatanOrigin${name}`);
    const unit = unitNamed(await directory.text(`gatanUnit${name}`, 64));
    return { step, origin: Number.isFinite(origin) ? origin : 0, unit };
  }
  return { columns: await axis('X'), rows: await axis('Y'), depth: await axis('Z') };
}
