export const baseName = (path: string): string => path.slice(path.lastIndexOf('/') + 1);

/** With its last slash, or empty. */
export const folderOf = (path: string): string => path.slice(0, path.lastIndexOf('/') + 1);
