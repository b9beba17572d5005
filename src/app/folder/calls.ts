/** The session worker's calls for many files. */
import { type Remote, releaseProxy } from 'comlink';
import type { Settings } from '../../pipeline/settings.ts';
import type { GivenFile } from '../session/types.ts';
import type { FolderJob, FolderResult, FolderRow, ListedSet } from './types.ts';

const code = () => import('./job.ts');

let running: AbortController | undefined;

export const folderCalls = {
  async listSets(files: GivenFile[], settings: Settings): Promise<ListedSet[]> {
    const sets = await (await code()).setsAmong(files, settings);
    return sets.map(({ name, sources }) => ({ name, members: sources.map((source) => source.name) }));
  },

  unpackSet: async (files: GivenFile[], settings: Settings, name: string): Promise<GivenFile[]> =>
    (await code()).unpack(files, settings, name),

  async runFolder(job: FolderJob, onRow: (row: FolderRow) => void): Promise<FolderResult> {
    running = new AbortController();
    const { signal } = running;
    try {
      return await (await code()).runJob(job, signal, onRow);
    } finally {
      (onRow as Remote<typeof onRow>)[releaseProxy]();
    }
  },

  cancelFolder: (): void => running?.abort(),
};
