/** A typed array that grows, for when the count is not known until the end. */
export class NumberList<T extends Uint32Array | Float64Array> {
  length = 0;
  private items: T;

  constructor(private readonly type: new (length: number) => T) {
    this.items = new type(256);
  }

  push(item: number): void {
    if (this.length === this.items.length) {
      const larger = new this.type(2 * this.length);
      larger.set(this.items);
      this.items = larger;
    }
    this.items[this.length++] = item;
  }

  view(): T {
    return this.items.subarray(0, this.length) as T;
  }
}
