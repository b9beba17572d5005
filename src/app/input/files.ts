import { STORE_FILES } from '../../io/sources/store.ts';
import type { GivenFile } from '../session/types.ts';
import { describeFiles, openFiles } from '../state/opening.ts';

export type TakeFiles = (files: GivenFile[]) => Promise<void>;

const openAsOne: TakeFiles = (files) => openFiles(describeFiles(files), async () => files);

export function openChosen(list: FileList, take = openAsOne): void {
  const files = [...list].map((file) => ({ name: file.webkitRelativePath || file.name, blob: file }));
  if (files.length) void take(files);
}

export function openDropped({ items, files }: DataTransfer): void {
  // The entries must be taken before the event ends.
  const entries = [...items].flatMap((item) => item.webkitGetAsEntry() ?? []);
  if (!entries.some((entry) => entry.isDirectory)) {
    openChosen(files);
    return;
  }
  const handle = items.length === 1 ? (items[0] as ItemWithHandle).getAsFileSystemHandle?.().catch(() => null) : null;
  void openFiles(describeFiles(entries), async (signal) => (await asStore(await handle)) ?? listFiles(entries, signal));
}

/** Only Chromium gives a handle, through which a worker can open files by name. */
type ItemWithHandle = DataTransferItem & { getAsFileSystemHandle?(): Promise<FileSystemHandle | null> };

/** A Zarr store as its metadata file alone, since it may have millions of others. */
async function asStore(handle: FileSystemHandle | null | undefined): Promise<GivenFile[] | undefined> {
  if (handle?.kind !== 'directory') return undefined;
  const folder = handle as FileSystemDirectoryHandle;
  for (const key of STORE_FILES) {
    const file = await folder.getFileHandle(key).catch(() => undefined);
    if (file) return [{ name: `${folder.name}/${key}`, blob: await file.getFile(), folder }];
  }
  return undefined;
}

async function listFiles(roots: FileSystemEntry[], signal: AbortSignal): Promise<GivenFile[]> {
  const files: GivenFile[] = [];
  const entries = [...roots];
  for (const entry of entries) {
    signal.throwIfAborted();
    if (entry.isFile) {
      const blob = await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
      files.push({ name: entry.fullPath.replace(/^\//, ''), blob });
      continue;
    }
    const reader = (entry as FileSystemDirectoryEntry).createReader();
    // A folder's entries come a batch at a time.
    for (;;) {
      const batch = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
      if (!batch.length) break;
      entries.push(...batch);
    }
  }
  return files;
}
