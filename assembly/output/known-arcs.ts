// Remembers the arcs that were last found, by path and key. A scan has few values, and vertices are labelled by rising
// id, so the next vertex with the same path and key is nearly always on the same arc.
import { thread, threads } from '../runtime/team';
import { filled } from '../runtime/vector';

/** The places strictly between `low` and `high` on `path` lie on `arc`. */
@unmanaged
export class KnownArc {
  low: i64 = 0;
  high: i64 = 0;
  path: i32 = 0;
  arc: i32 = 0;
}

const TABLE_BITS = 13;

/** This thread's table. */
export let knownArcs: usize = 0;

/** Called by every thread. */
export function forgetArcs(): void {
  const bytes = i32(offsetof<KnownArc>()) << TABLE_BITS;
  knownArcs = filled<u8>(threads * bytes, 0).address(thread * bytes);
}

export function knownArcAt(table: usize, path: i32, place: i64): KnownArc {
  const hash = (u32(place >> 32) + u32(path) * 0x10001) * 0x9e3779b1;
  return changetype<KnownArc>(table + offsetof<KnownArc>() * (hash >> (32 - TABLE_BITS)));
}
