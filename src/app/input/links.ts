import { InputError } from '../../field/errors.ts';
import { STORE_FILES } from '../../io/sources/store.ts';
import { parseAddress } from '../../pipeline/settings.ts';
import type { GivenFile } from '../session/types.ts';
import { describeFiles, openFiles } from '../state/opening.ts';

const PARALLEL_DOWNLOADS = 6;

/** Opens each `?url=`, and the JSON array of URLs at each `?list=`. Other parameters are the command's options. */
export function openLinks(query: URLSearchParams): void {
  const [urls, lists] = ['url', 'list'].map((name) => query.getAll(name).filter(Boolean));
  if (!urls.length && !lists.length) return;
  const gather = async (signal: AbortSignal): Promise<GivenFile[]> => {
    const listed = await Promise.all(lists.map(async (list) => parseList(await download(list, signal))));
    const queue = urls.concat(...listed).entries();
    const files: GivenFile[] = [];
    const take = async (): Promise<void> => {
      for (const [i, url] of queue) files[i] = await fetchInput(url, signal);
    };
    await Promise.all(Array.from({ length: PARALLEL_DOWNLOADS }, take));
    return files;
  };
  const name = describeFiles([...urls, ...lists].map((url) => ({ name: fileName(url) })));
  void openFiles(name, gather, () => parseAddress(query));
}

function fileName(url: string): string {
  const last =
    url
      .split(/\/*(?:[?#]|$)/)[0]
      .split('/')
      .pop() || url;
  try {
    return decodeURIComponent(last);
  } catch {
    return last;
  }
}

/** The metadata file of the Zarr store at a link, if there is one. The rest is fetched as it is read. */
async function findStore(link: string, signal: AbortSignal): Promise<GivenFile | undefined> {
  for (const key of STORE_FILES) {
    const file = await download(link.replace(/\/*(?=[?#]|$)/, `/${key}`), signal).catch(() => undefined);
    if (file && !(await isPage(file))) return { ...file, name: `${fileName(link)}/${key}` };
  }
  return undefined;
}

const isPage = async ({ blob }: GivenFile): Promise<boolean> =>
  /^\s*<(!doctype\s+html|html|head|body|a\s)/i.test(await blob.slice(0, 256).text());

/** A file, or a store: only its server can tell which a link leads to, so the likelier is tried first. */
async function fetchInput(link: string, signal: AbortSignal): Promise<GivenFile> {
  if (/(\.zarr|\/)([?#]|$)/i.test(link)) return (await findStore(link, signal)) ?? download(link, signal);
  if (/\.[a-z]\w*$/i.test(fileName(link))) return download(link, signal);
  const file = await download(link, signal).catch((error: InputError) => error);
  const store = file instanceof Error || (await isPage(file)) ? await findStore(link, signal) : undefined;
  return store ?? (file instanceof Error ? Promise.reject(file) : file);
}

async function download(link: string, signal: AbortSignal): Promise<GivenFile> {
  const name = fileName(link);
  let cause = 'the server cannot be reached, or does not let other sites read its files (CORS)';
  try {
    const response = await fetch(link, { signal });
    if (response.ok) return { name, blob: await response.blob(), url: response.url };
    cause = `the server answered ${response.status}`;
  } catch {
    // Browsers do not tell scripts why a request failed.
  }
  throw new InputError(name, cause, 'Check the link, or download the file and drop it here');
}

async function parseList({ name, blob }: GivenFile): Promise<string[]> {
  const list: unknown = await new Response(blob).json().catch(() => undefined);
  if (Array.isArray(list) && list.every((url) => typeof url === 'string')) return list;
  throw new InputError(name, 'it is not a JSON array of URLs', 'Check the link');
}
