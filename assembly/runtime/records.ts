// Lists of small records that tasks write without knowing how many there will be.
import { claim, createPrivate } from './arena';
import { alone, parallel } from './team';
import { filled, Ints, none, roomFor, shrunkTo, vector } from './vector';

/** What one task has committed. */
@unmanaged
class Part {
  address: usize = 0;
  first: i32 = 0;
  count: i32 = 0;
}

/** A task drafts its records in memory of its own and commits them. In the end all are gathered in one vector. */
@unmanaged
export class Records {
  /** The words in a record. */
  stride: i32 = 0;
  /** How many the current task has drafted, and after {@link gather} how many there are. */
  count: i32 = 0;
  /** The draft, and after {@link gather} all records. */
  words: Ints = none<Ints>();
  /** Shared: the records and the parts so far, and then the parts, whose addresses rise with their indices. */
  parts: Ints = none<Ints>();
  reserved: usize = 0;

  static create(recordBytes: usize): Records {
    const records = createPrivate<Records>();
    records.stride = i32(recordBytes >> 2);
    return records;
  }

  /** Called by every thread, before the tasks run. */
  expect(tasks: i32): void {
    this.parts = filled<i32>(2 + tasks * i32(offsetof<Part>() >> 2), 0);
  }

  @inline
  at<T>(index: i32): T {
    return changetype<T>(changetype<usize>(this.words) + usize(index) * offsetof<T>());
  }

  /** Moves the draft if it must grow. */
  @inline
  add<T>(): T {
    if (changetype<usize>(this.words) == 0 || (this.count + 1) * this.stride > this.words.length) this.grow();
    return this.at<T>(this.count++);
  }

  private grow(): void {
    const larger = roomFor<i32>(none<Ints>(), 2 * (this.count + 64) * this.stride);
    memory.copy(larger.address(0), this.words.address(0), this.bytesOf(this.count));
    this.words = larger;
  }

  private bytesOf(count: i32): usize {
    return usize(count * this.stride) << 2;
  }

  private part(index: i32): Part {
    return changetype<Part>(this.parts.address(2) + usize(index) * offsetof<Part>());
  }

  /** Returns the index that the draft's first record will have among all. */
  reserve(): i32 {
    const counts = this.parts.address(0);
    let before: i64;
    // Where another task comes between the claim and the count, the claim is given up.
    do {
      before = atomic.load<i64>(counts);
      this.reserved = claim(this.bytesOf(this.count));
    } while (atomic.cmpxchg<i64>(counts, before, before + (i64(1) << 32) + this.count) != before);
    const part = this.part(i32(before >> 32));
    part.address = this.reserved;
    part.first = i32(before);
    part.count = this.count;
    return part.first;
  }

  /** Follows {@link reserve}, and empties the draft. */
  commit(): void {
    memory.copy(this.reserved, this.words.address(0), this.bytesOf(this.count));
    this.count = 0;
  }

  moveParts(from: i32, to: i32): void {
    for (let index = from; index < to; index++) {
      const part = this.part(index);
      memory.copy(this.words.address(part.first * this.stride), part.address, this.bytesOf(part.count));
    }
  }

  /** How many all tasks have committed. */
  get total(): i32 {
    return this.parts[0];
  }

  /** Called by every thread, once the claims are kept. */
  gather(): void {
    this.count = this.total;
    this.words = vector<i32>(this.count * this.stride);
    gathering = this;
    parallel(this.parts[1], 1, (from, to): void => gathering.moveParts(from, to));
  }

  /** For the last list among the claims, which takes their place and so needs no more memory. */
  gatherWithin(claims: usize): void {
    this.count = this.total;
    this.words = shrunkTo<i32>(claims, this.count * this.stride);
    gathering = this;
    // Each part moves down, since a draft with its vector's header was claimed before the first.
    alone((): void => gathering.moveParts(0, gathering.parts[1]));
  }
}

let gathering = none<Records>();
