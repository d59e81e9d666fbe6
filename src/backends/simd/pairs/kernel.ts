import { FLOAT_BYTES } from '../../layout.js';

/** The targets in a tile. */
export const TILE = 8;
export const LINE_BYTES = TILE * FLOAT_BYTES;
/** The tiles in a block. */
export const BLOCK_TILES = 4;

type KernelName = 'sumAbsolutes' | 'sumSquares' | 'multiply' | 'sumWithGaps' | 'warp';

/** A grid of blocks, each of some rows and some tiles of targets. */
export interface PairBatch {
  bank: number;
  kernel: KernelName;
  /** The kernel's arguments after those that all have. */
  constants: number[];
  rows: number;
  blockRows: number;
  rowBytes: number;
  tiles: number;
  tileBytes: number;
  scratchBytes: number;
  addresses: Record<'rows' | 'tiles' | 'out' | 'rowLengths' | 'tileLengths' | 'scratch', number>;
}

/** One thread's instance of the kernels that compare rows with targets. */
export class PairKernel {
  private readonly exports: Record<KernelName, (...given: number[]) => void>;

  constructor(module: WebAssembly.Module, memory: WebAssembly.Memory) {
    const table = new WebAssembly.Table({ element: 'anyfunc', initial: 1 });
    this.exports = new WebAssembly.Instance(module, { env: { memory, table } }).exports as PairKernel['exports'];
  }

  run(batch: PairBatch, block: number, thread: number): void {
    const { kernel, constants, blockRows, rowBytes, tiles, tileBytes, addresses } = batch;
    const across = Math.ceil(tiles / BLOCK_TILES);
    const first = Math.floor(block / across) * blockRows;
    const rows = Math.min(blockRows, batch.rows - first);
    const stride = tiles * LINE_BYTES;
    const scratch = addresses.scratch + thread * batch.scratchBytes;
    const firstTile = (block % across) * BLOCK_TILES;
    for (let tile = firstTile; tile < Math.min(tiles, firstTile + BLOCK_TILES); tile++) {
      const lengths = [addresses.rowLengths + first * FLOAT_BYTES, addresses.tileLengths + tile * LINE_BYTES];
      this.exports[kernel](
        addresses.rows + first * rowBytes,
        rows,
        rowBytes,
        addresses.tiles + tile * tileBytes,
        addresses.out + first * stride + tile * LINE_BYTES,
        stride,
        ...constants,
        ...(kernel === 'multiply' ? lengths : []),
        scratch,
      );
    }
  }
}
