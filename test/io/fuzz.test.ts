import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { InputError } from '../../src/field/errors.ts';
import { random } from '../meshes/shapes.ts';
import { GRIDS, MESHES } from './files/examples.ts';
import { file, join, pack } from './files/field.ts';
import { open } from './helpers.ts';

/** A hang ends at the test's time limit. For a long run: TREELINE_FUZZ=5000 npx vitest run fuzz */
const ROUNDS = Number(process.env.TREELINE_FUZZ ?? 80);
const MOST_GROWTH_IN_KB = 300 * 1024;
const EDGES = [0, 1, -1, 255, 16_000, 2 ** 15, 2 ** 16 - 1, 2 ** 24, 2 ** 31 - 1, 2 ** 31, 2 ** 32 + 7, 1e15];

function mutate(bytes, next) {
  const below = (bound) => Math.floor(next() * bound);
  const pick = (list) => list[below(list.length)];
  // Headers lie at the start, and the directories of TIFF and zip at the end.
  const at = pick([
    below(bytes.length),
    below(Math.min(400, bytes.length)),
    Math.max(0, bytes.length - 1 - below(200)),
  ]);
  const splice = (length, ...parts) => join(bytes.subarray(0, at), ...parts, bytes.subarray(at + length));
  const number = pack(pick(['uint16', 'uint32', 'float32']), [pick(EDGES)], next() < 0.3);
  const text = bytes.toString('latin1');
  const word = pick([...text.slice(0, 600).matchAll(/\d+/g)]) ?? Object.assign([''], { index: 0 });
  return pick([
    () => splice(1, [below(256)]),
    () => splice(1, [bytes[at] ^ (1 << below(8))]),
    () => splice(number.length, number),
    () => splice(pick([1 + below(30), Infinity])),
    () => splice(0, bytes.subarray(below(bytes.length)).subarray(0, 60)),
    () =>
      join(
        bytes.subarray(0, word.index),
        `${pick([...EDGES, 0.5, 'nan', ''])}`,
        bytes.subarray(word.index + word[0].length),
      ),
  ])();
}

test.each(Object.entries({ ...GRIDS, ...MESHES }))('a damaged %s gives a field or a clear error', async (_, files) => {
  const peak = process.resourceUsage().maxRSS;
  for (let seed = 0; seed < ROUNDS; seed++) {
    const next = random(seed + 1);
    const chosen = next() < 0.7 ? 0 : seed % files.length;
    let bytes = files[chosen].buffer;
    for (let changes = 0; changes <= seed % 3; changes++) bytes = mutate(bytes, next);
    // A compressed file hides its size from the checks.
    const damaged = file(files[chosen].name, seed % 7 === 0 ? gzipSync(bytes) : bytes);
    const outcome = await open(files.with(chosen, damaged), { downsample: seed % 5 === 0 ? 2 : 1 }).catch(
      (error) => error,
    );
    if (outcome instanceof Error) {
      expect(outcome, `seed ${seed}`).toBeInstanceOf(InputError);
      expect(outcome.message, `seed ${seed}`).toMatch(/^.+: .{5,500}\. .{5,400}\.$/);
      expect(outcome.message, `seed ${seed}`).not.toMatch(/undefined|is not a function|not iterable/);
    } else if (outcome.field.kind === 'grid') {
      const { dims, values, spacing, origin, direction } = outcome.field;
      expect(values.length, `seed ${seed}`).toBe(dims[0] * dims[1] * dims[2]);
      const isPlaced =
        [spacing, origin, ...direction].flat().every(Number.isFinite) && spacing.every((step) => step > 0);
      expect(isPlaced, `seed ${seed}`).toBe(true);
    }
    expect(process.resourceUsage().maxRSS - peak, `seed ${seed}`).toBeLessThan(MOST_GROWTH_IN_KB);
  }
});
