// The script of the page that in-chromium.ts opens.
import type { Grid } from '../src/field/field.ts';
import { type SampleType, shareSamples, viewSamples } from '../src/field/samples.ts';
import { type Measurement, measure, type Setting } from './measure.ts';

export async function measureGrid(
  grid: Omit<Grid, 'values'>,
  type: SampleType,
  setting: Setting,
): Promise<Measurement> {
  const values = shareSamples(viewSamples(type, await (await fetch('values')).arrayBuffer()));
  // A new browser is still busy starting.
  await new Promise((resolve) => setTimeout(resolve, 1500));
  return measure({ ...grid, values }, setting);
}
