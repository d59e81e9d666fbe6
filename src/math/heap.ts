/** A binary heap of whole numbers, each with a key. The least key comes first. */
export class Heap {
  size: number;

  /** It takes over the arrays, and begins with all that is in them. */
  constructor(
    private keys: Float64Array = new Float64Array(0),
    private items: Int32Array = new Int32Array(0),
  ) {
    this.size = keys.length;
    for (let at = (this.size >> 1) - 1; at >= 0; at--) this.sink(at, keys[at], items[at]);
  }

  get key(): number {
    return this.keys[0];
  }

  get item(): number {
    return this.items[0];
  }

  push(key: number, item: number): void {
    if (this.size === this.keys.length) this.grow();
    const { keys, items } = this;
    let at = this.size++;
    for (; at > 0 && key < keys[(at - 1) >> 1]; at = (at - 1) >> 1) {
      keys[at] = keys[(at - 1) >> 1];
      items[at] = items[(at - 1) >> 1];
    }
    keys[at] = key;
    items[at] = item;
  }

  pop(): void {
    this.size--;
    this.sink(0, this.keys[this.size], this.items[this.size]);
  }

  private sink(from: number, key: number, item: number): void {
    const { keys, items, size } = this;
    let at = from;
    for (let child = 2 * at + 1; child < size; child = 2 * at + 1) {
      if (child + 1 < size && keys[child + 1] < keys[child]) child++;
      if (key <= keys[child]) break;
      keys[at] = keys[child];
      items[at] = items[child];
      at = child;
    }
    keys[at] = key;
    items[at] = item;
  }

  private grow(): void {
    const { keys, items, size } = this;
    this.keys = new Float64Array(size + (size >> 1) + 8);
    this.items = new Int32Array(this.keys.length);
    this.keys.set(keys);
    this.items.set(items);
  }
}
