// Shortens a message to one with the same CRC-32, by XORs alone. src/field/checksum.ts fills and reads the arrays.
//
// The CRC's polynomial divides x^300 + x^155 + x^117 + x^89 + 1, and so also that in x^128. A word of 128 bits can thus
// be dropped from the front, if it is added to the four words that lie 145, 183, 211 and 300 further on.
import { none, Vector } from '../runtime/vector';
import { array, clear, forgetAll } from './memory';

const REACH = 300;

/** The REACH words that were dropped last lie before it. */
export let message = none<Vector<v128>>();

export function reserveChecksum(words: i32): void {
  forgetAll();
  const room = array<v128>(REACH + words);
  clear(room, REACH);
  message = room.from(REACH);
}

/** Drops so many words, no fewer than REACH. */
export function dropWords(count: i32): void {
  const words = message;
  for (let i = 0; i < count; i++)
    words[i] = v128.xor(
      v128.xor(words[i], words[i - 145]),
      v128.xor(v128.xor(words[i - 183], words[i - 211]), words[i - REACH]),
    );
  memory.copy(words.address(-REACH), words.address(count - REACH), REACH << 4);
}

function addDropped(distance: i32): void {
  for (let i = 0; i < distance; i++) message[i] = v128.xor(message[i], message[i - distance]);
}

/** Adds the dropped words to the first REACH of the rest. */
export function keepWords(): void {
  addDropped(145);
  addDropped(183);
  addDropped(211);
  addDropped(REACH);
}
