import type { DistanceName, ReductionName, RuleConstants, RuleName, SumsName } from '../../engine/passes.js';
import type { Shape } from '../layout.js';

/** Blocks of one pass over one shard. Block k of the wave writes to slot k, whichever thread takes it. */
export interface Wave {
  pass: 'sweep' | 'assign' | 'pairwise';
  /** What fills the holes of the pass. */
  parts: [DistanceName, RuleName, SumsName | ReductionName];
  constants: RuleConstants;
  shape: Shape;
  /** Which memory. */
  bank: number;
  rows: number;
  blockRows: number;
  /** Where in a slot each output of the pass begins, or null if it is not wanted. */
  outputs: (number | null)[];
  slotBytes: number;
  addresses: { rows: number; prototypes: number; scratch: number; slots: number };
}

type Exports = Record<Wave['parts'][number], () => void> &
  Record<Wave['pass'], (first: number, rows: number, columns: number, ...outputs: number[]) => void> &
  Record<'DISTANCE' | 'MEMBERSHIP' | 'SUMS' | 'TILE_ROWS', { value: number }> & {
    scratchBytes(quads: number, tallies: number): number;
    setShape(
      features: number,
      clusters: number,
      fields: number,
      scalars: number,
      tallies: number,
      moments: number,
    ): void;
    setRule(m: number, eta: number, a: number, b: number, alpha: number): void;
    setAddresses(prototypes: number, scratch: number): void;
  };

/** One thread's instance of the compiled kernels, on one memory. */
export class Kernel {
  readonly tileRows: number;
  private readonly table: WebAssembly.Table = new WebAssembly.Table({ element: 'anyfunc', initial: 4 });
  private readonly exports: Exports;
  private wave: Wave | null = null;

  constructor(module: WebAssembly.Module, memory: WebAssembly.Memory) {
    const instance = new WebAssembly.Instance(module, { env: { memory, table: this.table } });
    this.exports = instance.exports as unknown as Exports;
    this.tileRows = this.exports.TILE_ROWS.value;
  }

  scratchBytes(shape: Shape): number {
    return this.exports.scratchBytes(shape.quads, shape.tallies);
  }

  run(wave: Wave, block: number, thread: number): void {
    if (wave !== this.wave) this.configure(wave, thread);
    const { shape, blockRows, addresses, outputs } = wave;
    const first = addresses.rows + block * blockRows * shape.columns * Float32Array.BYTES_PER_ELEMENT;
    const rows = Math.min(blockRows, wave.rows - block * blockRows);
    const slot = addresses.slots + block * wave.slotBytes;
    this.exports[wave.pass](
      first,
      rows,
      shape.columns,
      ...outputs.map((offset) => (offset === null ? 0 : slot + offset)),
    );
  }

  private configure(wave: Wave, thread: number): void {
    const { exports, table } = this;
    const { parts, constants, shape, addresses } = wave;
    for (const [at, hole] of [exports.DISTANCE, exports.MEMBERSHIP, exports.SUMS].entries())
      table.set(hole.value, exports[parts[at]]);
    exports.setShape(shape.features, shape.clusters, shape.fields, shape.scalars, shape.tallies, shape.moments);
    exports.setRule(constants.m, constants.eta, constants.a, constants.b, constants.alpha);
    exports.setAddresses(addresses.prototypes, addresses.scratch + thread * this.scratchBytes(shape));
    this.wave = wave;
  }
}
