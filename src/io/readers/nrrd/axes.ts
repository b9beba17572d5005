import type { Vec3 } from '../../../field/field.ts';
import { type ArrayGeometry, fromSpacing, fromSteps, perAxis, toVector } from '../../arrays/geometry.ts';
import { numbersIn } from '../../sources/detached.ts';
import type { NrrdText } from './header.ts';

export interface NrrdAxis {
  size: number;
  /** In samples. */
  stride: number;
  role: 'space' | 'vector' | 'colour' | 'frame';
  kind: string;
  /** Its place in the header's per-axis fields. */
  index: number;
  step?: Vec3;
}

const wordsIn = (text = ''): string[] => text.toLowerCase().split(/\s+/);

/** What each axis is for. The first three that are not said to be anything else span space. */
export function readAxes({ fields }: NrrdText, sizes: number[]): NrrdAxis[] {
  const kinds = wordsIn(fields.get('kinds'));
  const steps = fields.get('spacedirections')?.match(/\([^()]*\)|none/gi) ?? [];
  const spacings = numbersIn(fields.get('spacings'));
  let spatial = 0;
  let stride = 1;
  return sizes.map((size, index) => {
    const kind = kinds[index] ?? '';
    const numbers = numbersIn(steps[index]);
    const step = Number.isFinite(numbers[0]) ? toVector(numbers) : undefined;
    const stepless = steps.length > 0 ? !step : index === 0 && sizes.length > 3 && Number.isNaN(spacings[0]);
    let role: NrrdAxis['role'];
    if (/^(rgba?|[34])-color$/.test(kind) && size >= 3) role = 'colour';
    else if (/vector|color|matrix|normal|gradient|point|complex|quaternion/.test(kind)) role = 'vector';
    else if (/^(scalar|stub)$/.test(kind) || (/^(list|time)$/.test(kind) && (sizes.length > 3 || stepless)))
      role = 'frame';
    else if (stepless && !/^(domain|space)$/.test(kind)) role = index === 0 ? 'vector' : 'frame';
    else role = spatial++ < 3 ? 'space' : 'frame';
    const axis = { size, stride, role, kind, index, step };
    stride *= size;
    return axis;
  });
}

export function readGeometry({ fields }: NrrdText, axes: NrrdAxis[]): ArrayGeometry {
  const perSpaceAxis = (name: string): number[] => {
    const numbers = numbersIn(fields.get(name));
    return axes.map(({ index }) => numbers[index]);
  };
  const units = (name: string): string[] =>
    [...(fields.get(name) ?? '').matchAll(/"([^"]*)"/g)].map((match) => match[1]);
  const unit = units('spaceunits')[0] || units('units')[axes[0]?.index] || undefined;

  const space = (fields.get('space') ?? '')
    .toLowerCase()
    .replace(/(\w)\w+-(\w)\w+-(\w)\w+/, '$1$2$3')
    .slice(0, 3);
  // Left-anterior-superior becomes LPS by turning y around.
  const place = ([x, y, z]: Vec3): Vec3 => [x, space === 'las' ? 0 - y : y, z];
  const frame: ArrayGeometry = { unit, space: space === 'ras' ? 'RAS' : /^l[ap]s$/.test(space) ? 'LPS' : undefined };
  if (axes.length === 1 || axes.length === 2) {
    const spaceRank = space || Number(fields.get('spacedimension')) > axes.length ? 3 : axes.length;
    frame.header = { format: 'nrrd', rank: axes.length, spaceRank };
  }
  const origin = fields.has('spaceorigin') ? place(toVector(numbersIn(fields.get('spaceorigin')))) : undefined;
  if (axes.some(({ step }) => step)) {
    return { ...frame, origin: origin ?? [0, 0, 0], ...fromSteps(axes.map(({ step }) => step && place(step))) };
  }

  const [mins, maxs] = [perSpaceAxis('axismins'), perSpaceAxis('axismaxs')];
  const centers = wordsIn(fields.get('centers') ?? fields.get('centerings'));
  const isCell = axes.map(({ index }) => centers[index] !== 'node');
  const spacing = perSpaceAxis('spacings').map(
    (stated, axis) => stated || (maxs[axis] - mins[axis]) / (axes[axis].size - (isCell[axis] ? 0 : 1)),
  );
  const first = perAxis((axis) => mins[axis] + (isCell[axis] ? (spacing[axis] || 1) / 2 : 0));
  return { ...frame, origin: origin ?? toVector(first), ...fromSpacing(spacing) };
}
