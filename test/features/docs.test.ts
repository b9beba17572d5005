import { expect, it } from 'vitest';
import { COLUMNS } from '../../src/features/columns.ts';

it('documents every column as it is declared; `vitest -u` writes the page', async () => {
  const rows = COLUMNS.map(({ keys, help }) => `| ${keys.map((key) => `\`${key}\``).join(', ')} | ${help} |\n`);
  const head =
    '# The columns of `--features`\n\nIn the order of the files. This page is made from `src/features/columns.ts`.\n';
  await expect(`${head}\n| Column | Holds |\n|---|---|\n${rows.join('')}`).toMatchFileSnapshot('../../docs/columns.md');
});
