// Deflates (RFC 1951) bytes that mostly repeat those four before, as the runs of a label volume do. One set of codes
// serves all such data, so nothing is counted or searched for. src/io/writers/gzip.ts fills and reads the arrays.
import { Bytes, Ints, none } from '../runtime/vector';
import { array, forgetAll } from './memory';

export let plain = none<Bytes>();
export let packed = none<Bytes>();

const DISTANCE = 4;
const SHORTEST = 3;
const LONGEST = 258;
const END_OF_BLOCK = 256;
const SYMBOLS = 286;
const LONGEST_CODE = 10;
/** A block's header, its end, and a store that runs over. */
const SPARE_BYTES = 256;

/** Each symbol's code, in the order in which its bits are written. */
const codes = changetype<Ints>(memory.data(4 * SYMBOLS));
let hasCodes = false;

let written: usize = 0;
let heldBits: u64 = 0;
let heldCount = 0;

/** Zero and the longest match take a quarter of all codes each, as do the other bytes and the other lengths. */
function bitsOf(symbol: i32): i32 {
  if (symbol == 0 || symbol == SYMBOLS - 1) return 2;
  return symbol <= END_OF_BLOCK ? LONGEST_CODE : symbol <= END_OF_BLOCK + 4 ? 6 : 7;
}

function reversed(code: i32, bits: i32): i32 {
  let result = 0;
  for (let bit = 0; bit < bits; bit++) result = (result << 1) | ((code >> bit) & 1);
  return result;
}

export function reserveDeflate(bytes: i32): void {
  forgetAll();
  plain = array<u8>(bytes + 16);
  packed = array<u8>(2 * bytes + SPARE_BYTES);
  if (hasCodes) return;
  hasCodes = true;
  for (let bits = 1, code = 0; bits <= LONGEST_CODE; bits++, code <<= 1)
    for (let symbol = 0; symbol < SYMBOLS; symbol++) if (bitsOf(symbol) == bits) codes[symbol] = reversed(code++, bits);
}

function put(value: i32, bits: i32): void {
  heldBits |= u64(u32(value)) << heldCount;
  heldCount += bits;
  store<u64>(written, heldBits);
  written += heldCount >> 3;
  heldBits >>= heldCount & ~7;
  heldCount &= 7;
}

function putSymbol(symbol: i32): void {
  put(codes[symbol], bitsOf(symbol));
}

function putHeader(): void {
  // Not the last block, and with codes of its own.
  put(0b100, 3);
  put(SYMBOLS - 257, 5);
  put(DISTANCE - 1, 5);
  // The lengths of the codes take four bits each. The first three of their 19 codes are for repeats, and are unused.
  put(19 - 4, 4);
  for (let i = 0; i < 19; i++) put(i < 3 ? 0 : 4, 3);
  for (let symbol = 0; symbol < SYMBOLS; symbol++) put(reversed(bitsOf(symbol), 4), 4);
  // A set of codes must be complete, so the distance shares its one bit with the next shorter.
  for (let distance = 1; distance <= DISTANCE; distance++) put(reversed(i32(distance >= DISTANCE - 1), 4), 4);
}

function putMatch(length: i32): void {
  const beyond = length - SHORTEST;
  const extra = length == LONGEST ? 0 : max(29 - clz(beyond), 0);
  putSymbol(length == LONGEST ? SYMBOLS - 1 : END_OF_BLOCK + 1 + 4 * extra + (beyond >> extra));
  put((beyond & ((1 << extra) - 1)) | (1 << extra), extra + 1);
}

/** The first byte from `at` on that does not repeat, or `end`. */
function endOfRepeats(at: i32, end: i32): i32 {
  for (; at < end; at += 16) {
    const differing = i8x16.bitmask(i8x16.ne(v128.load(plain.address(at)), v128.load(plain.address(at - DISTANCE))));
    if (differing) return min(at + ctz(differing), end);
  }
  return end;
}

/** Makes a block that ends on a byte, and returns its length; or 0 once it is seen to take more than `most` bytes. */
export function deflateRuns(length: i32, most: i32): i32 {
  const start = packed.address(0);
  written = start;
  heldBits = heldCount = 0;
  putHeader();
  for (let at = 0; at < length; ) {
    if (i32(written - start) > most) return 0;
    const end = at < DISTANCE ? at : endOfRepeats(at, length);
    for (; end - at >= SHORTEST; at += min(end - at, LONGEST)) putMatch(min(end - at, LONGEST));
    for (const stop = min(end + 1, length); at < stop; at++) putSymbol(plain[at]);
  }
  putSymbol(END_OF_BLOCK);
  // An empty stored block: its type, the bits that fill the byte, and its length with the complement.
  put(0, 3);
  put(0, -heldCount & 7);
  put(0xffff0000, 32);
  return i32(written - start);
}
