import type { Field } from '../../field/field.ts';
import { bytesOf } from '../../field/samples.ts';
import { encodeText, type Parts } from './parts.ts';

const PREAMBLE = 10;
const ALIGNMENT = 64;

/** In C order, so x comes last: (z, y, x) for a volume, (y, x) for an image, and one axis for a mesh. */
export function encodeNpy(field: Field, labels: Int32Array): Parts {
  const shape = field.kind === 'grid' ? field.dims.toReversed() : [labels.length];
  while (shape.length > 1 && shape[0] === 1) shape.shift();
  const text = `{'descr': '<i4', 'fortran_order': False, 'shape': (${shape.join(', ')},), }`;
  const length = Math.ceil((PREAMBLE + text.length + 1) / ALIGNMENT) * ALIGNMENT - PREAMBLE;
  return [
    Uint8Array.of(0x93, ...encodeText('NUMPY'), 1, 0, length & 0xff, length >> 8),
    encodeText(`${text.padEnd(length - 1)}\n`),
    bytesOf(labels),
  ];
}
