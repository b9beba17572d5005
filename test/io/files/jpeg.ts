import { createRequire } from 'node:module';
import { fromBits, join, pack, toBits } from './field.ts';

const segment = (marker, ...body) => join([0xff, marker], pack('uint16', [join(...body).length + 2], true), ...body);

/** A table in which each symbol's code is its place in the list, in 8 bits. */
const huffmanTable = (id, symbols) =>
  segment(
    0xc4,
    [id],
    Array.from({ length: 16 }, (_, i) => (i === 7 ? symbols.length : 0)),
    symbols,
  );

const SIZES = Array.from({ length: 17 }, (_, size) => size);

const sizeOf = (number) => 32 - Math.clz32(Math.abs(number));
const amplitude = (number, size = sizeOf(number)) => toBits(number < 0 ? number + 2 ** size - 1 : number, size % 16);
const difference = (number) => toBits(sizeOf(number), 8) + amplitude(number);
const stuffed = (bits) => [...fromBits(bits, '1')].flatMap((byte) => (byte === 0xff ? [byte, 0] : [byte]));

const frame = (marker, bits, width, height) =>
  segment(marker, [bits], pack('uint16', [height, width], true), [1, 1, 0x11, 0]);

/** Lossless JPEG of 16 bits, with a restart marker after every `rows` rows. */
export function losslessJpeg(values, width, { predictor = 1, shift = 0, rows = values.length / width } = {}) {
  const intervals = [];
  for (let start = 0; start < values.length; start += rows * width) {
    const part = values.slice(start, start + rows * width).map((value) => (value & 0xffff) >> shift);
    const codes = part.map((value, i) => {
      const [a, b, c] = [part[i - 1], part[i - width], part[i - width - 1]];
      const inner = [a, b, c, a + b - c, a + ((b - c) >> 1), b + ((a - c) >> 1), (a + b) >> 1][predictor - 1];
      const guess = i === 0 ? 2 ** (15 - shift) : i < width ? a : i % width === 0 ? b : inner;
      return difference(((value - guess) << 16) >> 16);
    });
    intervals.push(start > 0 ? [0xff, 0xd0 + ((intervals.length / 2 - 1) % 8)] : [], stuffed(codes.join('')));
  }
  const restarts = segment(0xdd, pack('uint16', [rows * width], true));
  const scan = segment(0xda, [1, 1, 0, predictor, 0, shift]);
  return join(
    [0xff, 0xd8],
    frame(0xc3, 16, width, values.length / width),
    huffmanTable(0, SIZES),
    restarts,
    scan,
    ...intervals,
    [0xff, 0xd9],
  );
}

/** One block of lossy JPEG, of 8 or 12 bits, from its first frequencies in stored order, none of them 0. */
export function lossyJpeg(bits, width, height, [mean, ...others]) {
  const data = stuffed([mean, ...others].map(difference).join('') + toBits(0, 8));
  const tables = [
    segment(0xdb, [0], Array(64).fill(1)),
    ...[0, 0x10].map((id) => huffmanTable(id, SIZES.slice(0, -1))),
  ];
  return join(
    [0xff, 0xd8],
    ...tables,
    frame(bits === 8 ? 0xc0 : 0xc1, bits, width, height),
    segment(0xda, [1, 1, 0, 0, 63, 0]),
    data,
    [0xff, 0xd9],
  );
}

async function encoderOf(codec, name, configure = () => {}) {
  const instantiate = createRequire(import.meta.url)(`@cornerstonejs/codec-${codec}/wasmjs`);
  const Encoder = (await instantiate({ print() {}, printErr() {} }))[name];
  return (values, width) => {
    const encoder = new Encoder();
    const size = { width, height: values.length / width, bitsPerSample: 16, componentCount: 1, isSigned: false };
    encoder.getDecodedBuffer(size).set(pack('uint16', values));
    configure(encoder);
    encoder.encode();
    return Buffer.from(encoder.getEncodedBuffer());
  };
}

export const jpegLs = await encoderOf('charls', 'JpegLSEncoder');
export const jpeg2000 = await encoderOf('openjpeg', 'J2KEncoder', (encoder) => encoder.setDecompositions(1));
