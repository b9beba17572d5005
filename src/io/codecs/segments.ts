import { viewOf } from '../sources/source.ts';

export const MARKERS = {
  baseline: 0xc0,
  extended: 0xc1,
  progressive: 0xc2,
  lossless: 0xc3,
  huffmanTables: 0xc4,
  firstRestart: 0xd0,
  end: 0xd9,
  scan: 0xda,
  quantisation: 0xdb,
  restartInterval: 0xdd,
  jpegLs: 0xf7,
};

interface Segment {
  marker: number;
  body: Uint8Array;
  /** What lies between it and the next segment: a scan's coded data. */
  data: Uint8Array;
}

/** Within coded data, 0xff is followed by a byte below 0xc0 or by a restart marker. */
function nextMarker(bytes: Uint8Array, from: number): number {
  for (let at = bytes.indexOf(0xff, from); at >= 0; at = bytes.indexOf(0xff, at + 1)) {
    const marker = bytes[at + 1];
    if (marker >= 0xc0 && marker < 0xff && (marker & 0xf8) !== MARKERS.firstRestart) return at;
  }
  return bytes.length;
}

/** The segments of a JPEG or JPEG-LS image, between its start and its end. */
export function* segmentsOf(bytes: Uint8Array): Generator<Segment, void> {
  for (let at = nextMarker(bytes, 2); at < bytes.length && bytes[at + 1] !== MARKERS.end; ) {
    const end = at + 2 + viewOf(bytes).getUint16(at + 2);
    const next = nextMarker(bytes, end);
    yield { marker: bytes[at + 1], body: bytes.subarray(at + 4, end), data: bytes.subarray(end, next) };
    at = next;
  }
}

/** What the segment that starts a frame says. */
export interface FrameHeader {
  /** The marker that says how the image is coded. */
  process: number;
  bits: number;
  width: number;
  height: number;
  channels: number;
  /** Three bytes a channel: its id, its sampling and its quantisation table. */
  components: Uint8Array;
}
