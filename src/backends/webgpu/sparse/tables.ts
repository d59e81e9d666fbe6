/** The centers of sparse rows and their moments on a device, with the passes over their lines. */

import type { Prototypes } from '../../../engine/passes.js';
import { FLOAT_BYTES } from '../../layout.js';
import { lineLength, readTable, writeTable } from '../../sparse-layout.js';
import { Buffers, COPY_DST, COPY_SRC, STORAGE } from '../gpu.js';
import { requireBinding } from '../limits.js';
import { type Launcher, RUN } from './launcher.js';

const PASSES = ['SQUARES', 'FIXED', 'LOGS', 'MOVES', 'CLEARS'] as const;
/** The bytes of a table that pass between the host and the device at once. */
const WINDOW_BYTES = 2 ** 24;

/** Each cluster's sum, and its sum of whole numbers. */
type TableSums = Record<'sums' | 'wholes', Float64Array>;

export class Tables {
  readonly centers: GPUBuffer;
  readonly moments: GPUBuffer;
  /** The logarithms of the centers. Without a floor it is empty, and stands in where a pass writes no table. */
  readonly logs: GPUBuffer;
  readonly width: number;
  private readonly given: GPUBuffer;
  private readonly sums: GPUBuffer;
  private readonly buffers: Buffers;

  /** It must be made within `Gpu.checked`. */
  constructor(
    private readonly launcher: Launcher,
    readonly clusters: number,
    private readonly features: number,
    private readonly floor: number,
  ) {
    this.width = lineLength(clusters);
    this.buffers = new Buffers(launcher.gpu);
    requireBinding(launcher.gpu, FLOAT_BYTES * this.width * features, 'The centers');
    const lines = (count: number): GPUBuffer =>
      this.buffers.create(FLOAT_BYTES * this.width * count, STORAGE | COPY_SRC | COPY_DST);
    this.centers = lines(features);
    this.moments = lines(features);
    this.logs = lines(floor > 0 ? features : 1);
    this.given = lines(1);
    this.sums = lines(2 * Math.ceil(features / RUN));
  }

  async write(prototypes: Prototypes): Promise<void> {
    for (const [first, lines] of this.windows()) {
      const window = new Float32Array(lines * this.width);
      writeTable(prototypes, this.floor, window, first);
      await this.launcher.write(this.centers, window, FLOAT_BYTES * first * this.width);
    }
  }

  async read(table: GPUBuffer, into: Float64Array): Promise<void> {
    const lineBytes = FLOAT_BYTES * this.width;
    for (const [first, lines] of this.windows())
      await this.launcher.read([[table, lines * lineBytes, first * lineBytes]], (bytes) =>
        readTable(new Float32Array(bytes), this.clusters, into, first),
      );
  }

  async squaredLengths(table: GPUBuffer): Promise<Float64Array> {
    return (await this.pass('SQUARES', table, this.logs)).sums;
  }

  async move(factors: Float64Array): Promise<Float64Array> {
    return (await this.pass('MOVES', this.moments, this.centers, factors)).sums;
  }

  async clearMoments(): Promise<void> {
    await this.launch('CLEARS', this.centers, this.moments);
  }

  /** The four lines of `terms` in shaders/sparse/distances.wgsl. Under `kl` it also fills the logarithms. */
  async terms(isKl: boolean): Promise<Uint32Array<ArrayBuffer>> {
    const { width, centers, logs } = this;
    const words = new Uint32Array(4 * width);
    const floats = new Float32Array(words.buffer).fill(1, width, 2 * width);
    if (isKl) {
      floats.set((await this.pass('LOGS', centers, logs, new Float64Array(width).fill(this.floor))).sums);
      return words;
    }
    const lengths = await this.squaredLengths(centers);
    const scales = lengths.map((squared) => 2 ** Math.min(120, 30 - Math.ceil(Math.log2(squared))));
    const { sums, wholes } = await this.pass('FIXED', centers, logs, scales);
    floats.set(scales.map((scale, i) => (wholes[i] + sums[i]) / scale));
    floats.set(scales, width);
    words.set(wholes, 2 * width);
    floats.set(sums, 3 * width);
    return words;
  }

  destroy(): void {
    this.buffers.destroy();
  }

  private *windows(): Iterable<[first: number, lines: number]> {
    const step = Math.ceil(WINDOW_BYTES / (FLOAT_BYTES * this.width));
    for (let first = 0; first < this.features; first += step) yield [first, Math.min(step, this.features - first)];
  }

  private async launch(pass: (typeof PASSES)[number], source: GPUBuffer, written: GPUBuffer): Promise<void> {
    const { launcher, features, width } = this;
    const flags = Object.fromEntries(PASSES.map((name) => [name, name === pass]));
    await launcher.launch(await launcher.kernel(['sparse/tables'], { ...flags, QUADS: width / 4 }, 'rrww'), {
      step: [features],
      buffers: [this.given, source, written, this.sums],
      invocations: (Math.ceil(features / RUN) * width) / 4,
      work: features * width,
    });
  }

  private async pass(
    pass: (typeof PASSES)[number],
    source: GPUBuffer,
    written: GPUBuffer,
    given: Float64Array = new Float64Array(0),
  ): Promise<TableSums> {
    const { clusters, width } = this;
    const line = new Float32Array(width);
    line.set(given);
    await this.launcher.write(this.given, line);
    await this.launch(pass, source, written);
    return this.launcher.read([[this.sums, 2 * Math.ceil(this.features / RUN) * line.byteLength]], (bytes) => {
      const floats = new Float32Array(bytes);
      const words = new Uint32Array(bytes);
      const totals = { sums: new Float64Array(clusters), wholes: new Float64Array(clusters) };
      for (let at = 0; at < words.length; at += 2 * width) {
        for (let i = 0; i < clusters; i++) {
          totals.sums[i] += floats[at + i];
          totals.wholes[i] += words[at + width + i];
        }
      }
      return totals;
    });
  }
}
