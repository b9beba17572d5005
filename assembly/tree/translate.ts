// Turns labels into their entries in a table, a chunk at a time. src/tree/segment/translate.ts fills and reads the arrays.
import { areAll, LEVEL } from '../runtime/lanes';
import { Ints, none } from '../runtime/vector';
import { array, forgetAll } from './memory';

/** What stands for no label, and then each label's entry. */
export let entries = none<Ints>();
export let translated = none<Ints>();

export function reserveTranslation(labels: i32, chunk: i32): void {
  forgetAll();
  entries = array<i32>(labels + 1);
  translated = array<i32>(chunk);
}

/** In place. Returns whether any became other than 0. */
export function translateChunk(count: i32): bool {
  const table = entries;
  const chunk = translated;
  let any = 0;
  for (let at = 0; at < count; ) {
    if (at + LEVEL <= count && inline.always(areAll(chunk.address(at), v128.load32_splat(chunk.address(at))))) {
      const entry = table[max(chunk[at] + 1, 0)];
      const stretch = chunk.address(at);
      const lanes = i32x4.splat(entry);
      v128.store(stretch, lanes);
      v128.store(stretch, lanes, 16);
      v128.store(stretch, lanes, 32);
      v128.store(stretch, lanes, 48);
      any |= entry;
      at += LEVEL;
      continue;
    }
    for (const stop = min(at + LEVEL, count); at < stop; at++) {
      const entry = table[max(chunk[at] + 1, 0)];
      chunk[at] = entry;
      any |= entry;
    }
  }
  return any != 0;
}
