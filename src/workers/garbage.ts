/**
 * Call after dropping shared buffers of about this many bytes. V8 does not count them when it decides to collect,
 * so a thread that allocates little would keep them for good. It does count an ordinary buffer, which costs no
 * memory while nothing touches it.
 */
export function promptCollection(bytes: number): void {
  if (bytes < 2 ** 22) return;
  try {
    new ArrayBuffer(2 ** 27);
  } catch {
    // A failed allocation has already forced a collection.
  }
}

let closedPort: MessagePort | undefined;

/** Frees a buffer at once, and leaves its views empty. The next one then takes its place, and needs no new pages. */
export function discard(buffer: ArrayBufferLike): void {
  if (!closedPort) {
    closedPort = new MessageChannel().port1;
    closedPort.close();
  }
  closedPort.postMessage(undefined, [buffer as ArrayBuffer]);
}
