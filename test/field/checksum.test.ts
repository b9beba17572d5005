import { crc32 as reference } from 'node:zlib';
import { expect, test } from 'vitest';
import { crc32 } from '../../src/field/checksum.ts';
import { random } from '../meshes/shapes.ts';

const [CHUNK, REST] = [2 ** 14, 4800];

test("is zlib's for every length around the kernel's chunks, at any alignment", () => {
  const next = random(1);
  const bytes = new Uint8Array(5 * CHUNK).map(() => 256 * next());
  for (const chunks of [0, 1, 2, 4])
    for (const more of [0, 1, REST - 1, REST, REST + 1, REST + 17]) {
      const part = bytes.subarray(more % 7, (more % 7) + chunks * CHUNK + more);
      expect(crc32(part), `${part.length} bytes`).toBe(reference(part));
    }
  expect(crc32(new Uint8Array(3 * CHUNK))).toBe(reference(new Uint8Array(3 * CHUNK)));
});
