import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdtempSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { createEngine } from '../../src/engine/engine.ts';
import { TREE_KINDS } from '../../src/field/tree.ts';
import { readField } from '../../src/io/read.ts';
import { bytesSource } from '../../src/io/sources/source.ts';
import { rankBranches } from '../../src/tree/simplify/ranking.ts';
import { simplify } from '../../src/tree/simplify/simplify.ts';
import { hasShared, sharedPath } from '../shared.ts';
import { isThorough } from '../thorough.ts';
import { simplifiedLabels } from '../tree/painted.ts';
import { expectSameTree, METHODS } from './fields.ts';

const all = hasShared ? JSON.parse(readFileSync(sharedPath('baseline/golden.json'), 'utf8')) : [];
// The large volumes take over a minute.
const rows = all.filter(
  ({ volume }) => isThorough || (volume && statSync(sharedPath(`volumes/${volume}`)).size < 2 ** 19),
);
const engines = [1, 2, 8].map((threads) => createEngine({ threads }));
const folder = mkdtempSync(join(tmpdir(), 'treeline-golden-'));

afterAll(() => {
  for (const engine of engines) engine.close();
  rmSync(folder, { recursive: true });
});

async function fieldOf({ volume, generated, array }) {
  let path = sharedPath(`volumes/${volume}`);
  if (generated) {
    const [name, size] = generated.split(/[_x]/);
    execFileSync(process.execPath, [sharedPath('baseline/make-volumes.mjs'), folder, `${name}:${size}`]);
    path = join(folder, generated);
  }
  const { field } = await readField([bytesSource(volume ?? generated, readFileSync(path))], {
    array: array ?? undefined,
  });
  if (generated) rmSync(path);
  return field;
}

const sha = (numbers) => createHash('sha256').update(numbers).digest('hex');

function digests(tree, ranking, persistence) {
  const simplified = simplify(ranking, { persistence });
  const { nodeVertex, arcDown, arcUp, branches } = simplified;
  const pairs = Array.from(branches.leaf, (leaf, i) => [leaf, branches.saddle[i]]);
  return {
    arcs: arcDown.length,
    arcsSha: sha(Int32Array.from([...arcDown].flatMap((down, arc) => [nodeVertex[down], nodeVertex[arcUp[arc]]]))),
    labelsSha: sha(simplifiedLabels(tree, simplified)),
    branches: pairs.length,
    branchesSha: sha(Int32Array.from(pairs.sort((a, b) => a[0] - b[0] || a[1] - b[1]).flat())),
  };
}

const nameOf = (row) => `${row.volume ?? row.generated}, ${row.kind} tree`;

describe.skipIf(!hasShared)('golden results', () => {
  test.each([...new Set(rows.map(nameOf))])('%s', { timeout: 300_000 }, async (name) => {
    const own = rows.filter((row) => nameOf(row) === name);
    const { kind, generated } = own[0];
    const field = await fieldOf(own[0]);
    const { tree } = await engines[1].build(field, { kind });
    const ranking = rankBranches(field, tree);
    for (const { volume, generated, array, kind, persistence, ...expected } of own) {
      expect(digests(tree, ranking, persistence), `at ${persistence}`).toMatchObject(expected);
    }
    // A large volume's three kinds of tree share the numbers of threads between them.
    const share =
      process.env.TREELINE_ALL_GOLDEN || field.values.length < 1e6
        ? engines
        : [engines.at(-1 - TREE_KINDS.indexOf(kind))];
    // TREELINE_ALL_GOLDEN=1 gives each all of them, and adds the direct method on the benchmark volumes, which takes minutes.
    const methods = generated && !process.env.TREELINE_ALL_GOLDEN ? ['reduced'] : METHODS;
    for (const engine of share)
      for (const method of methods)
        expectSameTree(
          (await engine.build(field, { kind, method })).tree,
          tree,
          `${method}, ${engine.threads} threads`,
        );
  });
});
