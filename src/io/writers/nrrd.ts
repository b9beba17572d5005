import type { Grid } from '../../field/field.ts';
import { bytesOf } from '../../field/samples.ts';
import { encodeText, type Parts } from './parts.ts';

const SPACES = { LPS: 'left-posterior-superior', RAS: 'right-anterior-superior' };

const vector = (components: readonly number[]): string => `(${components.join(',')})`;

export function encodeNrrd({ dims, spacing, origin, direction, space, unit }: Grid, labels: Int32Array): Parts {
  const steps = direction.map((axis, i) => vector(axis.map((component) => component * spacing[i])));
  const plainUnit = unit?.replace(/[\p{Cc}"\\]/gu, '');
  const lines = [
    'NRRD0004',
    'type: int32',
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
  return [encodeText(`${lines.join('\n')}\n\n`), bytesOf(labels)];
}
