// Vite lists no library that only a worker bundles. The page's workers hold the same readers as the library.
import { copyFile } from 'node:fs/promises';

await copyFile('dist/lib/THIRD-PARTY-LICENSES.md', 'dist/app/THIRD-PARTY-LICENSES-READERS.md');
