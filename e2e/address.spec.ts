import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect } from '@playwright/test';
import { button, choose, expectFeatures, exported, settled, skipPicture, test } from './helpers/page.ts';
import { blobs } from './helpers/volumes.ts';

const COMMAND = fileURLToPath(new URL('../dist/lib/cli.js', import.meta.url));

test(
  "an address's options shape a dropped file, and the command that the page gives writes its exports",
  { tag: '@quick' },
  async ({ page }, info) => {
    const scan = blobs(24, 3, 'four blobs.nrrd');
    await skipPicture(page);
    await page.goto(
      './?kind=Split&spacing=0.3,0.3,0.7&smooth=0.8&floor=6&connectivity=6&persistence=5%25&regions=basins',
    );
    await choose(page, scan);
    await settled(page);
    await expectFeatures(page, 4);
    await button(page, 'Export').click();
    const line = await page.locator('code.command').innerText();
    await page.keyboard.press('Escape');
    expect(line).toContain(
      '--smooth 0.8 --floor 6 --kind split --connectivity faces --persistence 5% --regions basins',
    );

    mkdirSync(info.outputDir, { recursive: true });
    writeFileSync(info.outputPath(scan.name), scan.buffer);
    const script = `treeline() { "$0" "${COMMAND}" "$@"; }; ${line}`;
    execFileSync('sh', ['-c', script, process.execPath], { cwd: info.outputDir, stdio: 'pipe' });
    for (const entry of ['Feature mask as .nrrd', 'Features as .csv']) {
      const { name, buffer } = await exported(page, entry);
      expect(readFileSync(info.outputPath(name)).equals(buffer), name).toBe(true);
    }
  },
);
