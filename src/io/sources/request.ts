// One request to a web server, with a time limit and a few tries.

/** Why a request failed, in words that can follow a file's name. */
export class RequestFailure extends Error {
  constructor(readonly answer: number | 'silence' | 'unreachable') {
    super(
      answer === 'silence'
        ? 'the server does not answer'
        : // Browsers do not tell scripts why a request failed.
          answer === 'unreachable'
          ? 'the server cannot be reached, or does not let other sites read its files (CORS)'
          : `the server answered ${answer}`,
    );
  }
}

export interface Patience {
  /** The milliseconds for which nothing at all may come. A slow transfer takes as long as it needs. */
  silence: number;
  /** The milliseconds before each further try. */
  pauses: number[];
}

export const USUAL_PATIENCE: Patience = { silence: 20_000, pauses: [250, 1000, 3000] };

export interface Asking extends Pick<RequestInit, 'method' | 'headers'> {
  signal?: AbortSignal;
  patience?: Patience;
  /** The body is cut short once it has more bytes than this. */
  most?: number;
}

/** The statuses that may pass. */
const PASSING = [408, 425, 429, 500, 502, 503, 504];
const LONGEST_PAUSE = 10_000;

/** A browser holds a request back while others to the same server are under way, so theirs is a sign of life too. */
const lastHeard = new Map<string, number>();

type Take<T> = (answer: Response, body: Response) => Promise<T>;

/** What was taken, or else the failure and the pause for which the server asks. */
async function tryOnce<T>(
  url: URL,
  { signal, patience = USUAL_PATIENCE, most = Infinity, ...init }: Asking,
  take: Take<T>,
): Promise<{ taken: T } | { failure: RequestFailure; pause?: number }> {
  const controller = new AbortController();
  const stop = (): void => controller.abort();
  const hear = (): void => void lastHeard.set(url.origin, Date.now());
  let timer = setTimeout(function look() {
    const left = (lastHeard.get(url.origin) ?? 0) + patience.silence - Date.now();
    if (left > 0) timer = setTimeout(look, left);
    else stop();
  }, patience.silence);
  signal?.addEventListener('abort', stop);
  try {
    const answer = await fetch(url, { ...init, signal: controller.signal });
    hear();
    if (PASSING.includes(answer.status)) {
      await answer.body?.cancel();
      return { failure: new RequestFailure(answer.status), pause: 1000 * Number(answer.headers.get('Retry-After')) };
    }
    let length = 0;
    const watch = new TransformStream<Uint8Array, Uint8Array>({
      transform(part, onward) {
        hear();
        onward.enqueue(part);
        length += part.length;
        if (length > most) onward.terminate();
      },
    });
    return { taken: await take(answer, new Response(answer.body?.pipeThrough(watch))) };
  } catch {
    signal?.throwIfAborted();
    return { failure: new RequestFailure(controller.signal.aborted ? 'silence' : 'unreachable') };
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', stop);
  }
}

/** What `take` makes of an answer and its body, whatever the status. A failure that lasts throws a RequestFailure. */
export async function request<T>(url: URL, asking: Asking, take: Take<T>): Promise<T> {
  const { signal, patience = USUAL_PATIENCE } = asking;
  for (let tries = 0; ; tries++) {
    signal?.throwIfAborted();
    const outcome = await tryOnce(url, asking, take);
    if ('taken' in outcome) return outcome.taken;
    const { failure, pause } = outcome;
    // Silence has taken long already, and a site that may not be read stays so.
    const most = { silence: 1, unreachable: 2 }[failure.answer] ?? Infinity;
    if (tries >= Math.min(most, patience.pauses.length)) throw failure;
    const wait = Math.max(patience.pauses[tries], Math.min(pause || 0, LONGEST_PAUSE));
    await new Promise((resolve) => setTimeout(resolve, wait));
  }
}
