import type { Page } from '@playwright/test';
import axe from 'axe-core';

/** What axe-core finds wrong with the page as it is. */
export async function violations(page: Page): Promise<string[]> {
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(axe.source);
  // Passing the whole result out of the page would take longer than the checks.
  return page.evaluate(async () => {
    const result = await globalThis.axe.run({ resultTypes: ['violations'] });
    return result.violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html.slice(0, 200)}`));
  });
}
