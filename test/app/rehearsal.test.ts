import { expect, test } from 'vitest';
import { rehearse } from '../../src/app/session/rehearsal.ts';

test('the rehearsal prunes a true tree, by height and by size', () => {
  const { branches, arcDown, nodeVertex, sizes } = rehearse();
  expect(branches.leaf.length).toBeGreaterThan(500);
  expect(branches.leaf.length).toBeLessThanOrEqual(1000);
  expect(nodeVertex.length).toBe(arcDown.length + 1);
  expect(Math.min(...sizes)).toBeGreaterThan(0);
});
