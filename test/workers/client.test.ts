import { expose } from 'comlink';
import { afterEach, expect, it, vi } from 'vitest';
import { WorkerClient } from '../../src/workers/client.ts';

afterEach(() => vi.useRealTimers());

/** Workers on this thread, behind real ports. Each is told how many were started before it. */
function clientOf(api) {
  const workers = [];
  const client = new WorkerClient<ReturnType<typeof api>>(() => {
    const { port1, port2 } = new MessageChannel();
    expose(api(workers.length), port2);
    workers.push(Object.assign(port1, { terminate: vi.fn(() => port1.close()) }));
    return workers.at(-1);
  });
  return { client, workers };
}

const never = () => new Promise(() => {});
const crash = (worker) => worker.onerror({ message: 'it broke', preventDefault() {} });

it('starts one worker, with the first call', async () => {
  const { client, workers } = clientOf(() => ({ twice: (n) => 2 * n }));
  client.tell((remote) => remote.twice(0));
  expect(workers).toHaveLength(0);
  expect(await Promise.all([1, 2].map((n) => client.call((remote) => remote.twice(n))))).toEqual([2, 4]);
  expect(workers).toHaveLength(1);
  client.close();
});

it('rejects the calls of a worker that dies or is closed, and starts another', async () => {
  const { client, workers } = clientOf((number) => ({ never, number: () => number }));
  const lost = client.call((remote) => remote.never());
  crash(workers[0]);
  await expect(lost).rejects.toThrow('it broke');
  expect(await client.call((remote) => remote.number())).toBe(1);
  const dropped = client.callOr((remote) => remote.never(), vi.fn());
  client.close();
  await expect(dropped).rejects.toMatchObject({ name: 'AbortError' });
  expect(workers.map(({ terminate }) => terminate.mock.calls.length)).toEqual([1, 1]);
});

it('works in place from the first failure on', async () => {
  const { client, workers } = clientOf(() => ({ never }));
  const ask = () =>
    client.callOr(
      (remote) => remote.never(),
      () => 'here',
    );
  const first = ask();
  crash(workers[0]);
  expect([await first, await ask(), workers.length]).toEqual(['here', 'here', 1]);
});

it.each([
  ['keeps a worker that heeds a cancel', true],
  ['replaces a worker that ignores a cancel, and its other calls go to the next', false],
])('%s', async (_, heeds) => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  const { client, workers } = clientOf((number) => {
    let stop: (answer) => void;
    const stopped = new Promise((resolve) => {
      stop = resolve;
    });
    return { run: () => (number ? 'anew' : stopped), cancel: () => heeds && stop('stopped') };
  });
  const controller = new AbortController();
  const known = [];
  const other = client.call((remote, given) => {
    known.push(given.size);
    given.set('field', true);
    return remote.run();
  });
  const cancelled = client.call((remote) => remote.run(), {
    signal: controller.signal,
    request: (remote) => remote.cancel(),
  });
  controller.abort('enough');
  if (heeds) await cancelled;
  vi.runAllTimers();
  expect(await cancelled.catch((reason) => reason)).toBe(heeds ? 'stopped' : 'enough');
  expect([await other, known, workers.length]).toEqual(heeds ? ['stopped', [0], 1] : ['anew', [0, 0], 2]);
  client.close();
});
