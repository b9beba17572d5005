// The connected parts of a set of a mesh vertex's neighbours, found from the edges between them.
// To miss a connection is harmless: it only keeps a candidate that need not be kept.
import { meshFirst, meshNeighbours } from '../field/mesh';
import { scratch } from '../runtime/arena';
import { Ints } from '../runtime/vector';

/** A set is a mask of 32 bits. Larger ones are left as they are. */
const LARGEST_SET = 32;
const TABLE_BITS = 11;

/** A slot of a hash table in scratch. A later member overwrites an earlier one. */
@unmanaged
class Member {
  vertex: i32 = 0;
  bit: i32 = 0;
}

function memberFor(table: usize, vertex: i32): Member {
  return changetype<Member>(table + (usize((u32(vertex) * 0x9e3779b1) >> (32 - TABLE_BITS)) << 3));
}

export function clearLinkTable(): void {
  memory.fill(scratch, 0, 8 << TABLE_BITS);
}

/** The members that `u` has an edge to. */
function membersBeside(table: usize, u: i32): i32 {
  let members = 0;
  for (
    let at = meshNeighbours.address(meshFirst[u]), end = meshNeighbours.address(meshFirst[u + 1]);
    at < end;
    at += 4
  ) {
    const w = load<i32>(at);
    const member = memberFor(table, w);
    members |= member.bit & -i32(member.vertex == w);
  }
  return members;
}

/** Moves one vertex of each part to the front of `list`, and returns how many parts there are. */
export function keepOneOfEachPart(list: Ints, count: i32): i32 {
  if (count > LARGEST_SET) return count;
  const table = scratch;
  for (let i = 0; i < count; i++) {
    memberFor(table, list[i]).vertex = list[i];
    memberFor(table, list[i]).bit = 1 << i;
  }
  let chosen = 0;
  for (let left = -1 >>> (LARGEST_SET - count); left; ) {
    let front = left & -left;
    chosen |= front;
    left ^= front;
    while (front && left) {
      const u = list[ctz(front)];
      // The edges of a hub would be read once for each of its neighbours.
      const reached = meshFirst[u + 1] - meshFirst[u] > 4 * LARGEST_SET ? 0 : membersBeside(table, u) & left;
      front = (front & (front - 1)) | reached;
      left ^= reached;
    }
  }
  for (let i = 0; i < count; i++) memberFor(table, list[i]).bit = 0;
  let parts = 0;
  for (; chosen; chosen &= chosen - 1) list[parts++] = list[ctz(chosen)];
  return parts;
}
