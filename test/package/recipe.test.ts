// The reference's Python recipe, as it is printed there.
import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { ROOT, succeed, treeline } from '../cli/helpers.ts';
import { hasModules, python, scratchFolder } from '../export/tools.ts';

const folder = scratchFolder();

it.runIf(hasModules('numpy', 'pandas'))('goes from a NumPy array to a mask and a pandas table', async () => {
  const [, code] = /^```python\n(.*?)^```/ms.exec(readFileSync(join(ROOT, 'docs/reference.md'), 'utf8'));
  const [node, script] = treeline('tree');
  writeFileSync(join(folder, 'treeline'), `#!/bin/sh\nexec "${node}" "${script}" "$@"\n`);
  chmodSync(join(folder, 'treeline'), 0o755);
  const printed = await succeed(folder, ['env', `PATH=${folder}:${process.env.PATH}`, python, '-c', code]);
  expect(printed).toContain(/^print.*# (.*)/m.exec(code)[1]);
});
