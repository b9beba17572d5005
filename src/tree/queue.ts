const DIGIT_BITS = 11;
const DIGIT_MASK = 2 ** DIGIT_BITS - 1;

/** One stable pass of a radix sort, on one digit of one 32-bit half of the keys. False if it would move nothing. */
function sortByDigit(words: Int32Array, half: number, shift: number, from: Int32Array, to: Int32Array): boolean {
  const starts = new Int32Array(DIGIT_MASK + 2);
  for (let i = half; i < words.length; i += 2) starts[((words[i] >>> shift) & DIGIT_MASK) + 1]++;
  if (starts.includes(from.length)) return false;
  for (let digit = 1; digit <= DIGIT_MASK; digit++) starts[digit] += starts[digit - 1];
  for (let i = 0; i < from.length; i++) to[starts[(words[2 * from[i] + half] >>> shift) & DIGIT_MASK]++] = from[i];
  return true;
}

/** The indices of `keys` by rising key, equal keys in their own order. Keys are +0 or more, so their bits sort them. */
export function sortedOrder(keys: Float64Array): Int32Array {
  const words = new Int32Array(keys.buffer, keys.byteOffset, 2 * keys.length);
  let [order, spare] = [new Int32Array(keys.length), new Int32Array(keys.length)];
  for (let i = 0; i < order.length; i++) order[i] = i;
  for (const half of [0, 1])
    for (let shift = 0; shift < 32; shift += DIGIT_BITS)
      if (sortByDigit(words, half, shift, order, spare)) [order, spare] = [spare, order];
  return order;
}

/**
 * Hands out integers by rising (key, integer). Most are known at the start and are sorted once;
 * only those added later go through a binary heap.
 */
export class Queue {
  /** The key of the item last taken. */
  readonly taken = new Float64Array(1);
  private readonly order: Int32Array;
  private next = 0;
  private readonly heapKeys: Float64Array;
  private readonly heapItems: Int32Array;
  private heapSize = 0;

  /** `items` must rise. The queue never holds more items than it starts with, plus `room`. */
  constructor(
    private readonly items: Int32Array,
    private readonly keys: Float64Array,
    room: number,
  ) {
    this.order = sortedOrder(keys);
    this.heapKeys = new Float64Array(items.length + room);
    this.heapItems = new Int32Array(items.length + room);
  }

  add(item: number, key: number): void {
    const { heapKeys, heapItems } = this;
    let hole = this.heapSize++;
    while (hole > 0) {
      const parent = (hole - 1) >> 1;
      if (before(heapKeys[parent], heapItems[parent], key, item)) break;
      heapKeys[hole] = heapKeys[parent];
      heapItems[hole] = heapItems[parent];
      hole = parent;
    }
    heapKeys[hole] = key;
    heapItems[hole] = item;
  }

  /** The least item, or -1 when none is left. */
  take(): number {
    if (this.next < this.order.length) {
      const index = this.order[this.next];
      if (this.heapSize === 0 || before(this.keys[index], this.items[index], this.heapKeys[0], this.heapItems[0])) {
        this.next++;
        this.taken[0] = this.keys[index];
        return this.items[index];
      }
    }
    return this.heapSize === 0 ? -1 : this.takeFromHeap();
  }

  private takeFromHeap(): number {
    const { heapKeys, heapItems } = this;
    const least = heapItems[0];
    this.taken[0] = heapKeys[0];
    const size = --this.heapSize;
    const key = heapKeys[size];
    const item = heapItems[size];
    let hole = 0;
    for (let child = 1; child < size; child = 2 * hole + 1) {
      if (child + 1 < size && before(heapKeys[child + 1], heapItems[child + 1], heapKeys[child], heapItems[child]))
        child++;
      if (before(key, item, heapKeys[child], heapItems[child])) break;
      heapKeys[hole] = heapKeys[child];
      heapItems[hole] = heapItems[child];
      hole = child;
    }
    heapKeys[hole] = key;
    heapItems[hole] = item;
    return least;
  }
}

function before(key: number, item: number, otherKey: number, otherItem: number): boolean {
  return key < otherKey || (key === otherKey && item < otherItem);
}
