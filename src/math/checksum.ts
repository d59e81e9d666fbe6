/** 64 bits of two multiplicative hashes. It tells accidents apart, and is no defence against forgery. */
export class Checksum {
  private low: number = 1;
  private high: number = 2;

  add(words: ArrayLike<number>): this {
    let { low, high } = this;
    for (let at = 0; at < words.length; at++) {
      low = Math.imul(low ^ words[at], 0x9e3779b1);
      low ^= low >>> 15;
      high = (Math.imul(high ^ low, 0x85ebca6b) + words[at]) | 0;
    }
    this.low = low;
    this.high = high;
    return this;
  }

  addNumbers(values: ArrayLike<number>): this {
    const copy = new Float64Array(values);
    // NaN has many bit patterns.
    for (let at = 0; at < copy.length; at++) copy[at] ||= 0;
    return this.add(new Int32Array(copy.buffer));
  }

  addJson(value: unknown): this {
    return this.add(new TextEncoder().encode(JSON.stringify(value)));
  }

  toString(): string {
    return [this.low, this.high].map((word) => (word >>> 0).toString(16).padStart(8, '0')).join('');
  }
}
