import type { DistanceName, Recipe, RuleName, SumsName } from '../../engine/passes.js';
import type { Shape } from '../layout.js';

/** Blocks of one pass over one shard. Block k of the wave writes to slot k, whichever thread takes it. */
export interface Wave {
  pass: 'sweep' | 'assign';
  recipe: Recipe;
  shape: Shape;
  shard: number;
  rows: number;
  blockRows: number;
  /** From the start of a slot to its memberships, or 0 if they are not wanted. */
  matrixOffset: number;
  slotBytes: number;
  addresses: { rows: number; prototypes: number; scratch: number; slots: number };
}

type Exports = Record<DistanceName | RuleName | SumsName, () => void> &
  Record<'DISTANCE' | 'MEMBERSHIP' | 'SUMS' | 'TILE_ROWS', { value: number }> & {
    scratchBytes(quads: number): number;
    setShape(features: number, clusters: number, fields: number, tallies: number, moments: number): void;
    setRule(m: number): void;
    setAddresses(prototypes: number, scratch: number): void;
    sweep(first: number, rows: number, columns: number, sums: number): void;
    assign(first: number, rows: number, columns: number, labels: number, matrix: number): void;
  };

/** One thread's instance of the compiled kernels, on one shard's memory. */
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
    return this.exports.scratchBytes(shape.quads);
  }

  run(wave: Wave, block: number, thread: number): void {
    if (wave !== this.wave) this.configure(wave, thread);
    const { shape, blockRows, addresses, matrixOffset } = wave;
    const first = addresses.rows + block * blockRows * shape.columns * Float32Array.BYTES_PER_ELEMENT;
    const rows = Math.min(blockRows, wave.rows - block * blockRows);
    const slot = addresses.slots + block * wave.slotBytes;
    if (wave.pass === 'sweep') this.exports.sweep(first, rows, shape.columns, slot);
    else this.exports.assign(first, rows, shape.columns, slot, matrixOffset && slot + matrixOffset);
  }

  private configure(wave: Wave, thread: number): void {
    const { exports, table } = this;
    const { recipe, shape, addresses } = wave;
    table.set(exports.DISTANCE.value, exports[recipe.distance]);
    table.set(exports.MEMBERSHIP.value, exports[recipe.rule.name]);
    table.set(exports.SUMS.value, exports[recipe.sums]);
    exports.setShape(shape.features, shape.clusters, shape.fields, shape.tallies, shape.moments);
    exports.setRule(recipe.rule.m ?? 2);
    exports.setAddresses(addresses.prototypes, addresses.scratch + thread * this.scratchBytes(shape));
    this.wave = wave;
  }
}
