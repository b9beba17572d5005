import { build, type Rolldown } from 'vite';

/** A module and its imports as one classic script, which leaves the exports in a global of this name. */
export async function bundleScript(entry: string, name: string): Promise<string> {
  const lib = { entry, name, formats: ['iife' as const] };
  const built = await build({ configFile: false, logLevel: 'warn', build: { write: false, target: 'es2023', lib } });
  return (built as Rolldown.RolldownOutput[])[0].output[0].code;
}
