// The only differences between Web Workers and Node's worker threads.

import type { MessagePort, Worker as NodeWorker } from 'node:worker_threads';
import type { Endpoint } from 'comlink';

/** Node's modules, where there are any. They are asked for at run time, so that no bundler looks for them. */
export const node: NodeJS.Process['getBuiltinModule'] | undefined = globalThis.process?.getBuiltinModule?.bind(
  globalThis.process,
);

export interface Thread {
  endpoint: Endpoint;
  /** Whether the thread keeps the program from ending. */
  hold(held: boolean): void;
  terminate(): void;
}

export const coreCount = (): number => node?.('node:os').availableParallelism() ?? navigator.hardwareConcurrency ?? 1;

function nodeEndpoint(port: NodeWorker | MessagePort): Endpoint {
  return {
    postMessage: (message) => port.postMessage(message),
    addEventListener: (_, listener) => port.on('message', (data) => (listener as (event: unknown) => void)({ data })),
    // Listeners last as long as the thread.
    removeEventListener: () => {},
  };
}

/** A thread of Node's that runs its first message as a script. */
function startBlank(load: NonNullable<typeof node>): NodeWorker {
  const script = `require('node:worker_threads').parentPort.once('message', require('node:vm').runInThisContext)`;
  // A worker makes little garbage, so a small young generation saves memory.
  const resourceLimits = { maxYoungGenerationSizeMb: 3 };
  return new (load('node:worker_threads').Worker)(script, { eval: true, execArgv: [], resourceLimits });
}

const spare = new Set<NodeWorker>();

/** Starts threads for `startThread` to take, so that they come up while the program loads. They do not keep it from ending. */
export function startSpareThreads(count: number): void {
  while (node && spare.size < count) {
    const worker = startBlank(node);
    const forget = (): boolean => spare.delete(worker);
    spare.add(worker.on('error', forget).on('exit', forget));
    worker.unref();
  }
}

export function startThread(script: string, onFailure: (error: Error) => void): Thread {
  if (node) {
    const [worker = startBlank(node)] = spare;
    spare.delete(worker);
    worker.postMessage(script);
    worker.on('error', onFailure).on('exit', () => onFailure(new Error('it ended')));
    return {
      endpoint: nodeEndpoint(worker),
      hold: (held) => (held ? worker.ref() : worker.unref()),
      terminate: () => void worker.terminate(),
    };
  }
  const url = URL.createObjectURL(new Blob([script], { type: 'text/javascript' }));
  const worker = new Worker(url);
  worker.onerror = (event) => {
    event.preventDefault();
    onFailure(new Error(event.message || 'it did not start'));
  };
  worker.onmessageerror = () => onFailure(new Error('its message could not be read'));
  const terminate = (): void => {
    worker.terminate();
    URL.revokeObjectURL(url);
  };
  return { endpoint: worker, hold: () => {}, terminate };
}

/** In a worker, the way to the thread that started it. */
export function parentEndpoint(): Endpoint {
  const port = node?.('node:worker_threads').parentPort;
  return port ? nodeEndpoint(port) : (globalThis as unknown as Endpoint);
}
