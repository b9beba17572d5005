import { expect, test } from 'vitest';
import { SharedRoom } from '../../src/workers/room.ts';

test('a copy equals its data, whichever arrays have stayed, moved or grown since the last', async () => {
  const room = new SharedRoom();
  const [a, b, c] = [Uint8Array.of(1, 2, 3), Float64Array.of(0.5, -1), new Int32Array(100).fill(7)];
  for (const data of [
    { kind: 'split', a, nested: { b, none: undefined } },
    { a: Uint8Array.of(4, 5, 6), b },
    { b, a },
    { b, a, c },
    { b, c },
  ])
    expect(await room.share(data)).toEqual(data);
});

test('what is shared already is not copied', async () => {
  const labels = new Int32Array(new SharedArrayBuffer(8));
  const copy = await new SharedRoom().share({ labels, rows: Int32Array.of(1) });
  expect(copy.labels).toBe(labels);
  expect(copy.rows.buffer).toBeInstanceOf(SharedArrayBuffer);
});

test('other tasks get a turn while large arrays are copied', async () => {
  const data = { a: new Uint8Array(2 ** 23).fill(1), b: new Uint8Array(2 ** 23).fill(2) };
  let hadTurn = false;
  setTimeout(() => (hadTurn = true));
  const { a, b } = await new SharedRoom().share(data);
  expect([hadTurn, a.at(-1), b.at(-1)]).toEqual([true, 1, 2]);
});
