// The microscopes of FEI and Thermo Fisher keep their settings in a tag, as sections of `key=value` lines, in metres.
import type { Directory } from '../readers/tiff/directory.ts';
import { type Calibration, inMicrometres } from '../readers/tiff/series.ts';

export async function fei(directory: Directory): Promise<Calibration | undefined> {
  const tag = (['feiHelios', 'feiSfeg'] as const).find(directory.has);
  if (!tag) return undefined;
  const sections = (await directory.text(tag, 2 ** 16)).split(/^\[/m);
  function stated(section: string, key: string): number {
    const lines = sections.find((each) => each.startsWith(`${section}]`)) ?? '';
    return Number(new RegExp(`^${key}=(.+)$`, 'm').exec(lines)?.[1]);
  }
  const [columns, rows] = ['ResolutionX', 'ResolutionY'].map((key) => stated('Image', key));
  // The navigation camera states only its field of view.
  const x = stated('Scan', 'PixelWidth') || stated('IRBeam', 'HFW') / columns;
  const y = stated('Scan', 'PixelHeight') || stated('IRBeam', 'VFW') / rows || x;
  const [width, height] = [await directory.number('width'), await directory.number('height')];
  const hasBar = columns === width && rows > 0 && rows < height;
  const bar = `Its last ${height - rows} rows are the microscope's data bar. --crop 0:${width},0:${rows} leaves them out.`;
  return { columns: inMicrometres(x), rows: inMicrometres(y), notes: hasBar ? [bar] : [] };
}
