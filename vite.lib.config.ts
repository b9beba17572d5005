// Builds the library and the command. Their dependencies are bundled, so the package installs nothing else.
import { defineConfig, esmExternalRequirePlugin } from 'vite';

export default defineConfig({
  publicDir: false,
  // The image codecs' scripts look for their folder and mention Node's modules, though they never open a file.
  define: { __dirname: '""' },
  build: {
    outDir: 'dist/lib',
    target: 'es2023',
    minify: false,
    reportCompressedSize: false,
    license: { fileName: 'THIRD-PARTY-LICENSES.md' },
    lib: { entry: { index: 'src/index.ts', cli: 'src/cli/main.ts' }, formats: ['es'] },
    rolldownOptions: {
      // Every start reads the code. Names stay, for the sake of stack traces.
      output: { comments: false },
      // Leaves Node's modules out, and turns commander's `require` of them into imports.
      plugins: [esmExternalRequirePlugin({ external: [/^node:/] })],
      onLog: (level, log, print) => /externalized.*@cornerstonejs/s.test(log.message) || print(level, log),
    },
  },
});
