/** An even draw from pixels that come in strips, by algorithm L of Li (1994). */

import type { Matrix } from '../../../data/matrix.js';
import type { Random } from '../../../math/random.js';

const MOST = { pixels: 2 ** 22, values: 2 ** 25 };

export class PixelSample {
  /** The pixels that were offered, without those that are left out. */
  seen: number = 0;
  private readonly room: number;
  private readonly data: Float32Array;
  /** The largest of the random keys that the kept pixels stand for. */
  private threshold: number = 1;
  /** The next pixel to keep, once the sample is full. */
  private next: number;

  constructor(
    pixels: number,
    private readonly cols: number,
    private readonly random: Random,
  ) {
    this.room = Math.min(pixels, MOST.pixels, Math.floor(MOST.values / cols));
    this.data = new Float32Array(this.room * cols);
    this.next = this.room - 1;
    this.skip();
  }

  get rows(): Matrix {
    const rows = Math.min(this.room, this.seen);
    return { data: this.data.subarray(0, rows * this.cols), rows, cols: this.cols };
  }

  /** Offers pixels. One that begins with NaN is left out. */
  add(values: Float32Array): void {
    const { cols, room, data } = this;
    for (let at = 0; at < values.length; at += cols) {
      if (Number.isNaN(values[at])) continue;
      let slot = this.seen++;
      if (slot >= room) {
        if (slot < this.next) continue;
        slot = Math.floor(this.random() * room);
        this.skip();
      }
      for (let j = 0; j < cols; j++) data[slot * cols + j] = values[at + j];
    }
  }

  private skip(): void {
    this.threshold *= (1 - this.random()) ** (1 / this.room);
    this.next += 1 + Math.floor(Math.log(1 - this.random()) / Math.log1p(-this.threshold));
  }
}
