// What a link leads to: a file, or the metadata file of a Zarr store.
import { InputError } from '../../field/errors.ts';
import { type Asking, RequestFailure, request } from './request.ts';
import { STORE_FILES } from './store.ts';

export interface LinkedFile {
  name: string;
  blob: Blob;
  /** As it was asked for. A redirect applies to one request: it may lead to an address that is signed for one file. */
  url: string;
  /** Where a redirect led. */
  movedTo?: string;
}

type Waiting = Pick<Asking, 'signal' | 'patience'>;

/** A bucket that may not be listed answers 403 for what it lacks. */
export const [FORBIDDEN, NOT_FOUND] = [403, 404];

export function fileName(url: string): string {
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

async function tryDownload(link: string, waiting: Waiting): Promise<LinkedFile | RequestFailure> {
  try {
    const url = new URL(link, globalThis.location?.href);
    return await request(url, waiting, async (answer, body) => {
      const blob = await body.blob();
      if (!answer.ok) return new RequestFailure(answer.status);
      return { name: fileName(link), blob, url: url.href, ...(answer.redirected && { movedTo: answer.url }) };
    });
  } catch (error) {
    waiting.signal?.throwIfAborted();
    return error instanceof RequestFailure ? error : new RequestFailure('unreachable');
  }
}

function refuse(name: string, { message }: RequestFailure): never {
  throw new InputError(name, message, 'Check the link, or download the file and drop it here');
}

/** Whether a failure says that the server is in trouble, and so nothing of whether the file is there. */
const isTrouble = ({ answer }: RequestFailure): boolean =>
  answer === 'silence' || answer === 429 || Number(answer) >= 500;

export async function download(link: string, waiting: Waiting): Promise<LinkedFile> {
  const file = await tryDownload(link, waiting);
  return file instanceof Error ? refuse(fileName(link), file) : file;
}

const isPage = async ({ blob }: LinkedFile): Promise<boolean> =>
  /^\s*<(!doctype\s+html|html|head|body|a\s)/i.test(await blob.slice(0, 256).text());

/** The metadata file of the Zarr store at a link, if there is one. The rest is fetched as it is read. */
async function findStore(link: string, waiting: Waiting): Promise<LinkedFile | undefined> {
  for (const key of STORE_FILES) {
    const name = `${fileName(link)}/${key}`;
    const file = await tryDownload(link.replace(/\/*(?=[?#]|$)/, `/${key}`), waiting);
    if (file instanceof Error) {
      if (isTrouble(file)) refuse(name, file);
    } else if (!(await isPage(file))) return { ...file, name };
  }
  return undefined;
}

/** A file, or a store: only its server can tell which a link leads to, so the likelier is tried first. */
export async function fetchInput(link: string, waiting: Waiting): Promise<LinkedFile> {
  if (/(\.zarr|\/)([?#]|$)/i.test(link)) return (await findStore(link, waiting)) ?? download(link, waiting);
  if (/\.[a-z]\w*$/i.test(fileName(link))) return download(link, waiting);
  const file = await tryDownload(link, waiting);
  const store = file instanceof Error || (await isPage(file)) ? await findStore(link, waiting) : undefined;
  return store ?? (file instanceof Error ? refuse(fileName(link), file) : file);
}

/** A file that a header names: beside its link, or else beside where that led. Undefined if there is none. */
export async function fetchBeside(
  { url, movedTo }: Partial<LinkedFile>,
  name: string,
  waiting: Waiting,
): Promise<Blob | undefined> {
  for (const link of [url, movedTo].filter((each) => each !== undefined)) {
    const { href } = new URL(name.split('/').map(encodeURIComponent).join('/'), link);
    // A header may name a file in its own folder or below, and nothing else.
    if (!href.startsWith(new URL('.', link).href)) return undefined;
    const file = await tryDownload(href, waiting);
    if (!(file instanceof Error)) return file.blob;
    const isAbsent = file.answer === FORBIDDEN || file.answer === NOT_FOUND;
    if (!isAbsent && (isTrouble(file) || !movedTo)) refuse(name, file);
  }
  return undefined;
}
