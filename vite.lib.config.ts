// Builds the library and the command. Their dependencies are bundled, so the package installs nothing else.
import { defineConfig, esmExternalRequirePlugin } from 'vite';

export default defineConfig({
  publicDir: false,
  build: {
    outDir: 'dist/lib',
    target: 'es2023',
    minify: false,
    reportCompressedSize: false,
    license: { fileName: 'THIRD-PARTY-LICENSES.md' },
    lib: { entry: { index: 'src/index.ts', cli: 'src/cli/main.ts' }, formats: ['es'] },
    // Leaves Node's modules out, and turns commander's `require` of them into imports.
    rolldownOptions: { plugins: [esmExternalRequirePlugin({ external: [/^node:/] })] },
  },
});
