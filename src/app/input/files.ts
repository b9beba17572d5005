import type { InputFile } from '../session/types.ts';
import { describeFiles, openFiles } from '../state/opening.ts';

export function openChosen(list: FileList): void {
  const files = [...list].map((file) => ({ name: file.webkitRelativePath || file.name, blob: file }));
  if (files.length) void openFiles(describeFiles(files), async () => files);
}

export function openDropped({ items, files }: DataTransfer): void {
  // The entries must be taken before the event ends.
  const entries = [...items].flatMap((item) => item.webkitGetAsEntry() ?? []);
  if (entries.some((entry) => entry.isDirectory))
    void openFiles(describeFiles(entries), (signal) => listFiles(entries, signal));
  else openChosen(files);
}

async function listFiles(roots: FileSystemEntry[], signal: AbortSignal): Promise<InputFile[]> {
  const files: InputFile[] = [];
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
