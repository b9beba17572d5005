import type { GridDescription } from '../../field/field.ts';
import { convertLength } from '../arrays/units.ts';
import type { TimeAxis } from './frames.ts';
import { formsDiffer } from './nifti.ts';
import { encodeText } from './parts.ts';
import type { FileLayout, SampleRuns } from './runs.ts';

const SPACES = { LPS: 'left-posterior-superior', RAS: 'right-anterior-superior' };
const FLOAT_TYPES: Record<string, string> = { float32: 'float', float64: 'double' };

export const nrrdCaveats = ({ header }: GridDescription): string[] =>
  header?.format === 'nifti' && formsDiffer(header)
    ? [
        "it lies where its source's sform puts it, and programs that follow the qform put the source elsewhere. Write .nii to keep both",
      ]
    : [];

/** As 3D Slicer keeps the times of a sequence. */
const timeLines = ({ times }: TimeAxis, axis: number): string[] => [
  `labels:${' ""'.repeat(axis)} "time"`,
  `axis ${axis} index type:=${typeof times[0] === 'string' ? 'text' : 'numeric'}`,
  `axis ${axis} index values:=${times.map((time) => encodeURI(`${time}`)).join(' ')}`,
];

export function encodeNrrd(grid: GridDescription, samples: SampleRuns, frames?: TimeAxis): FileLayout {
  const { dims, spacing, origin, direction, space, header } = grid;
  const { rank, spaceRank } = header?.format === 'nrrd' ? header : { rank: 3, spaceRank: 3 };
  // ITK turns a NIfTI file's lengths into millimetres, and takes a NRRD file's as they stand.
  const unit = header?.format === 'nifti' && grid.unit ? 'mm' : grid.unit;
  const inUnit = (length: number): number => convertLength(length, grid.unit ?? '', unit ?? '') ?? length;
  const vector = (components: readonly number[]): string => `(${components.slice(0, spaceRank).map(inUnit).join(',')})`;
  const steps = direction.slice(0, rank).map((axis, i) => vector(axis.map((component) => component * spacing[i])));
  const plainUnit = unit?.replace(/[\p{Cc}"\\]/gu, '');
  const lines = [
    'NRRD0004',
    `type: ${FLOAT_TYPES[samples.type] ?? samples.type}`,
    `dimension: ${frames ? rank + 1 : rank}`,
    space ? `space: ${SPACES[space]}` : `space dimension: ${spaceRank}`,
    `sizes: ${dims.slice(0, rank).join(' ')}${frames ? ` ${frames.times.length}` : ''}`,
    `space directions: ${steps.join(' ')}${frames ? ' none' : ''}`,
    `kinds:${' domain'.repeat(rank)}${frames ? ' list' : ''}`,
    'endian: little',
    'encoding: raw',
    ...(plainUnit ? [`space units:${` "${plainUnit}"`.repeat(spaceRank)}`] : []),
    `space origin: ${vector(origin)}`,
    ...(frames ? timeLines(frames, rank) : []),
  ];
  return [encodeText(`${lines.join('\n')}\n\n`), samples];
}
