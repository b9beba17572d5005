import { InputError } from './errors.ts';

/**
 * Runs `create`, which makes a small WebAssembly memory. Whatever its size, each reserves about 10 GB of addresses, and
 * that is all that it can lack: a smaller field would not help.
 */
export function reserving<T>(create: () => T): T {
  try {
    return create();
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new InputError(
      'WebAssembly',
      'the system refused it address space, of which it reserves some tens of GB however little memory it uses',
      'Lift the limit on virtual memory (ulimit -v unlimited), or in a browser close other tabs',
    );
  }
}
