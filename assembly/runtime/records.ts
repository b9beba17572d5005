// Lists of small records that tasks write without knowing how many there will be.
import { claim, createPrivate } from './arena';
import { parallel } from './team';
import { filled, Ints, none, roomFor, vector } from './vector';

/** A task drafts its records in memory of its own and commits them. In the end all are gathered in one vector. */
@unmanaged
export class Records {
  /** The words in a record. */
  stride: i32 = 0;
  /** How many the current task has drafted, and after {@link gather} how many there are. */
  count: i32 = 0;
  /** The draft, and after {@link gather} all records. */
  words: Ints = none<Ints>();
  /** Shared: the total so far, and then each task's address, first index and count. */
  parts: Ints = none<Ints>();

  static create(recordBytes: usize): Records {
    const records = createPrivate<Records>();
    records.stride = i32(recordBytes >> 2);
    return records;
  }

  /** Called by every thread, before the tasks run. */
  expect(tasks: i32): void {
    this.parts = filled<i32>(1 + 3 * tasks, 0);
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
    memory.copy(larger.address(0), this.words.address(0), (this.count * this.stride) << 2);
    this.words = larger;
  }

  /** Returns the index that the draft's first record will have among all. */
  reserve(task: i32): i32 {
    this.parts[3 * task + 3] = this.count;
    this.parts[3 * task + 2] = this.parts.add(0, this.count);
    return this.parts[3 * task + 2];
  }

  /** Follows {@link reserve}, and empties the draft. */
  commit(task: i32): void {
    const bytes = (this.count * this.stride) << 2;
    const address = claim(bytes);
    memory.copy(address, this.words.address(0), bytes);
    this.parts[3 * task + 1] = i32(address);
    this.count = 0;
  }

  /** Called by every thread, once the claims are kept. */
  gather(): void {
    this.count = this.parts[0];
    this.words = vector<i32>(this.count * this.stride);
    gathering = this;
    parallel(this.parts.length / 3, 1, gatherPart);
  }
}

let gathering = none<Records>();

function gatherPart(task: i32, _end: i32): void {
  const part = gathering.parts.from(3 * task + 1);
  const stride = gathering.stride;
  memory.copy(gathering.words.address(part[1] * stride), usize(part[0]), (part[2] * stride) << 2);
}
