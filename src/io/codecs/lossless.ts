import { type Scan, scansOf } from './huffman.ts';
import type { FrameHeader } from './segments.ts';

/** Lossless JPEG (ITU-T T.81, annex H): each sample is a coded difference from a guess made from its neighbours. */
export function decodeLossless(bytes: Uint8Array, frame: FrameHeader): Uint16Array {
  const samples = new Uint16Array(frame.width * frame.height * frame.channels);
  const ids = frame.components.filter((_, at) => at % 3 === 0);
  let done = 0;
  for (const scan of scansOf(bytes)) {
    // Some writers give all channels one id, so the order counts where a scan holds them all.
    const channels = scan.parts.map(({ id }, index) => (scan.parts.length === ids.length ? index : ids.indexOf(id)));
    if (channels.length === 0 || channels.includes(-1)) break;
    decodeScan(scan, channels, frame, samples);
    for (const channel of scan.shift > 0 ? channels : []) {
      for (let at = channel; at < samples.length; at += frame.channels) samples[at] <<= scan.shift;
    }
    done += channels.length;
    if (done >= frame.channels) return samples;
  }
  throw new Error('its compressed image lacks a channel');
}

function decodeScan(
  scan: Scan,
  inScan: number[],
  { width, height, channels, bits }: FrameHeader,
  samples: Uint16Array,
): void {
  const { reader, parts, predictor } = scan;
  const row = width * channels;
  const rowsBetweenRestarts = Math.ceil(scan.interval / width);
  for (let y = 0; y < height; y++) {
    const isFirst = y % rowsBetweenRestarts === 0;
    if (isFirst && y > 0) reader.restart();
    for (let x = 0; x < width; x++) {
      for (let part = 0; part < inScan.length; part++) {
        const at = y * row + x * channels + inScan[part];
        let guess: number;
        if (x === 0) guess = isFirst ? 1 << (bits - scan.shift - 1) : samples[at - row];
        else if (isFirst || predictor === 1) guess = samples[at - channels];
        else guess = predict(predictor, samples[at - channels], samples[at - row], samples[at - row - channels]);
        samples[at] = guess + reader.signed(reader.symbol(parts[part].dc));
      }
    }
  }
}

function predict(predictor: number, left: number, up: number, corner: number): number {
  switch (predictor) {
    case 2:
      return up;
    case 3:
      return corner;
    case 4:
      return left + up - corner;
    case 5:
      return left + ((up - corner) >> 1);
    case 6:
      return up + ((left - corner) >> 1);
    case 7:
      return (left + up) >> 1;
    default:
      throw new Error(`its compressed image has the unknown predictor ${predictor}`);
  }
}
