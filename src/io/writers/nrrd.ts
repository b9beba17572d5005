import type { GridDescription } from '../../field/field.ts';
import { convertLength } from '../arrays/units.ts';
import { encodeText } from './parts.ts';
import type { Layout, SampleRuns } from './runs.ts';

const SPACES = { LPS: 'left-posterior-superior', RAS: 'right-anterior-superior' };
const FLOAT_TYPES: Record<string, string> = { float32: 'float', float64: 'double' };

export function encodeNrrd(grid: GridDescription, samples: SampleRuns): Layout {
  const { dims, spacing, origin, direction, space, header } = grid;
  // ITK turns a NIfTI file's lengths into millimetres, and takes a NRRD file's as they stand.
  const unit = header?.format === 'nifti' && grid.unit ? 'mm' : grid.unit;
  const inUnit = (length: number): number => convertLength(length, grid.unit ?? '', unit ?? '') ?? length;
  const vector = (components: readonly number[]): string => `(${components.map(inUnit).join(',')})`;
  const steps = direction.map((axis, i) => vector(axis.map((component) => component * spacing[i])));
  const plainUnit = unit?.replace(/[\p{Cc}"\\]/gu, '');
  const lines = [
    'NRRD0004',
    `type: ${FLOAT_TYPES[samples.type] ?? samples.type}`,
    'dimension: 3',
    space ? `space: ${SPACES[space]}` : 'space dimension: 3',
    `sizes: ${dims.join(' ')}`,
    `space directions: ${steps.join(' ')}`,
    'kinds: domain domain domain',
    'endian: little',
    'encoding: raw',
    ...(plainUnit ? [`space units:${` "${plainUnit}"`.repeat(3)}`] : []),
    `space origin: ${vector(origin)}`,
  ];
  return [encodeText(`${lines.join('\n')}\n\n`), samples];
}
