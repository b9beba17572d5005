import { InputError } from '../../field/errors.ts';
import { download, fetchInput, fileName } from '../../io/sources/links.ts';
import { parseAddress } from '../../pipeline/settings.ts';
import type { GivenFile } from '../session/types.ts';
import { describeFiles, openFiles } from '../state/opening.ts';

const PARALLEL_DOWNLOADS = 6;

/** Opens each `?url=`, and the JSON array of URLs at each `?list=`. Other parameters are the command's options. */
export function openLinks(query: URLSearchParams): void {
  const [urls, lists] = ['url', 'list'].map((name) => query.getAll(name).filter(Boolean));
  if (!urls.length && !lists.length) return;
  const gather = async (signal: AbortSignal): Promise<GivenFile[]> => {
    const listed = await Promise.all(lists.map(async (list) => parseList(await download(list, { signal }))));
    const queue = urls.concat(...listed).entries();
    const files: GivenFile[] = [];
    const take = async (): Promise<void> => {
      for (const [i, url] of queue) files[i] = await fetchInput(url, { signal });
    };
    await Promise.all(Array.from({ length: PARALLEL_DOWNLOADS }, take));
    return files;
  };
  const name = describeFiles([...urls, ...lists].map((url) => ({ name: fileName(url) })));
  void openFiles(name, gather, () => parseAddress(query));
}

async function parseList({ name, blob }: GivenFile): Promise<string[]> {
  const list: unknown = await new Response(blob).json().catch(() => undefined);
  if (Array.isArray(list) && list.every((url) => typeof url === 'string')) return list;
  throw new InputError(name, 'it is not a JSON array of URLs', 'Check the link');
}
