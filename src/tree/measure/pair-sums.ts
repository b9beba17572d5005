// What two regions have between them.

/** A row for each two regions that meet. Plain data. */
export interface Pairs {
  /** The lower and the higher number of each. */
  regions: Int32Array;
  numbers: Float64Array;
}

// A row's numbers. All but the last add up.
/** The surface that they would lose if they were one. */
export const SHARED = 0;
/** The faces between them across x, y and z, and their area if the grid is not evenly spaced. */
export const FACES = 1;
export const AREA = 4;
/** The highest of the faces' lower keys. A key is a value, which in a join tree is negated. */
export const PASS = 5;
export const PAIR = 6;

/** A hash table, since a Map of so many would be slow. Rows come in the order in which their pairs are first met. */
export class PairSums {
  numbers = new Float64Array(PAIR * 64);
  private regions = new Int32Array(2 * 64);
  /** 1 more than a row, or 0. */
  private slots = new Int32Array(2 * 64);
  private count = 0;

  /** Where the numbers of two regions start. It may replace `numbers`. */
  rowOf(one: number, other: number): number {
    const low = Math.min(one, other);
    const high = Math.max(one, other);
    const slot = this.slotOf(low, high);
    return PAIR * (this.slots[slot] ? this.slots[slot] - 1 : this.insert(slot, low, high));
  }

  private insert(slot: number, low: number, high: number): number {
    const row = this.count++;
    this.slots[slot] = row + 1;
    this.regions[2 * row] = low;
    this.regions[2 * row + 1] = high;
    this.numbers[PAIR * row + PASS] = -Infinity;
    if (2 * this.count === this.regions.length) this.grow();
    return row;
  }

  /** Adds a row of other pairs to that of two regions. */
  add(one: number, other: number, { numbers }: Pairs, row: number): void {
    const [to, at] = [this.rowOf(one, other), PAIR * row];
    for (let i = 0; i < PASS; i++) this.numbers[to + i] += numbers[at + i];
    this.numbers[to + PASS] = Math.max(this.numbers[to + PASS], numbers[at + PASS]);
  }

  pairs(): Pairs {
    return { regions: this.regions.subarray(0, 2 * this.count), numbers: this.numbers.subarray(0, PAIR * this.count) };
  }

  private slotOf(low: number, high: number): number {
    const { slots, regions } = this;
    const hash = Math.imul(Math.imul(low, 0x85ebca6b) ^ high, 0x9e3779b1);
    let slot = hash >>> (Math.clz32(slots.length) + 1);
    while (slots[slot] && (regions[2 * slots[slot] - 2] !== low || regions[2 * slots[slot] - 1] !== high))
      slot = (slot + 1) & (slots.length - 1);
    return slot;
  }

  private grow(): void {
    const { regions, numbers } = this;
    this.regions = new Int32Array(2 * regions.length);
    this.regions.set(regions);
    this.numbers = new Float64Array(2 * numbers.length);
    this.numbers.set(numbers);
    this.slots = new Int32Array(this.regions.length);
    for (let row = 0; row < this.count; row++)
      this.slots[this.slotOf(regions[2 * row], regions[2 * row + 1])] = row + 1;
  }
}
