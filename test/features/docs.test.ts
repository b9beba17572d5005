import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { columnsWith } from '../../src/features/columns.ts';

it('documents every column as it is declared; `vitest -u` writes the table', async () => {
  const rows = columnsWith(['NAME']).map(
    ({ keys, help }) => `| ${keys.map((key) => `\`${key}\``).join(', ')} | ${help} |\n`,
  );
  const page = readFileSync(new URL('../../docs/columns.md', import.meta.url), 'utf8');
  const [before, after] = page.split(/(?<=\| Column \| Holds \|\n\|---\|---\|\n)(?:\|.*\n)*/);
  await expect(before + rows.join('') + after).toMatchFileSnapshot('../../docs/columns.md');
});
