import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** The folder of golden results and real data, which lies beside the repository. */
export const sharedPath = (path = '') => fileURLToPath(new URL(`../../shared/${path}`, import.meta.url));

export const hasShared = existsSync(sharedPath('baseline/golden.json'));

if (!hasShared && process.env.TREELINE_REQUIRE_SHARED) throw new Error(`${sharedPath()} is required but absent.`);
