// Builds the library, and with `--mode command` the command. Their dependencies are bundled, so the package installs
// nothing else.
import { type BuildOptions, defineConfig, esmExternalRequirePlugin, type Plugin, type Rolldown } from 'vite';

/** What the page loads on demand, these builds may have loaded already. */
const onLog: Rolldown.InputOptions['onLog'] = (level, log, print) =>
  log.code === 'INEFFECTIVE_DYNAMIC_IMPORT' || /externalized.*@cornerstonejs/s.test(log.message) || print(level, log);

/** Every start reads the code. Names stay, for the sake of stack traces. */
const output = { comments: false };

const library: BuildOptions = {
  outDir: 'dist/lib',
  lib: { entry: { index: 'src/index.ts', cli: 'src/cli/bin/main.ts' }, formats: ['es'] },
  rolldownOptions: { onLog, output, plugins: [esmExternalRequirePlugin({ external: [/^node:/] })] },
};

/** Commander loads this for subcommands that are programs of their own. We have none. */
const withoutChildProcesses: Plugin = {
  name: 'without-child-processes',
  transform: (code, id) => (id.includes('/commander/') ? code.replace("require('node:child_process')", '{}') : null),
};

/** Node always has shared memory. */
const withoutUnsharedKernels: Plugin = {
  name: 'without-unshared-kernels',
  transform: (code, id) => (id.endsWith('/engine-code.ts') ? code.replace(/(UNSHARED_WASM.*?= )".*"/, '$1""') : null),
};

/** One character beyond ASCII makes a whole script slower to decode, and twice as large in memory. */
const inAscii: Plugin = {
  name: 'in-ascii',
  generateBundle(_, bundle) {
    const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
    for (const file of Object.values(bundle))
      if (file.type === 'chunk' && file.name === 'program') file.code = file.code.replace(/[\u0080-\uffff]/g, escaped);
  },
};

/** A script of its own for each module would take longer to open than to run. */
const groups = [
  { name: 'spare', test: /cli\/spare\.ts$/ },
  { name: 'kernels', test: /build\/\w+-code\.ts$/ },
  { name: 'program', test: /cli\/run\.ts$|steps\/write\.ts$|whole\/passes\.ts$|arrays\/stored-array\.ts$/ },
];

const command: BuildOptions = {
  outDir: 'dist/command',
  lib: { entry: { main: 'src/cli/main.ts' }, formats: ['cjs'] },
  rolldownOptions: {
    ...{ onLog, external: [/^node:/], plugins: [withoutChildProcesses, withoutUnsharedKernels, inAscii] },
    output: { ...output, dynamicImportInCjs: false, codeSplitting: { groups } },
  },
};

export default defineConfig(({ mode }) => ({
  publicDir: false,
  // The image codecs' scripts look for their folder and mention Node's modules, though they never open a file.
  // src/cli/bin/scripts.ts gives each of the command's scripts its address.
  define: { __dirname: '""', ...(mode === 'command' && { 'import.meta.url': '__url' }) },
  build: {
    target: 'es2023',
    minify: false,
    reportCompressedSize: false,
    license: { fileName: 'THIRD-PARTY-LICENSES.md' },
    ...(mode === 'command' ? command : library),
  },
}));
