import {
  allTargets,
  type KernelFunction,
  type KernelMultiplier,
  type MultiplierRequest,
  type Operands,
  PRECOMPUTED,
  type RankOneUpdates,
  type SparseCoefficients,
  shouldCacheMatrix,
  withoutUpdates,
} from '../../engine/kernel-product.js';
import { F32_EPSILON } from '../../engine/session.js';
import { packPoints, packTargets, pairWork, unpackResults } from '../kernel-layout.js';
import { FLOAT_BYTES } from '../layout.js';
import { createBank, type MemoryBank } from './bank.js';
import type { ProductBatch } from './kernel.js';
import { aligned, releaseMemory, reserve } from './memory.js';
import { loadKernels } from './module.js';
import { BATCH_WORK, ThreadPool, threadsFor } from './thread-pool.js';

/** The least work that a thread takes at once. */
const BLOCK_WORK = 2 ** 20;

/** Tiles of rows in memory, and the kernel that makes values of them. */
interface Tiles {
  kernel: KernelFunction;
  address: number;
  width: number;
  count: number;
  end: number;
}

export async function open(request: MultiplierRequest): Promise<KernelMultiplier> {
  const module = await loadKernels();
  const bank = createBank(module);
  return new SimdMultiplier(bank, new ThreadPool(module, [bank], threadsFor(request.work, request.threads)), request);
}

/**
 * The kernel product in WebAssembly. Its memory holds the rows, any kept matrix, the results, and then what belongs to
 * one product.
 */
class SimdMultiplier implements KernelMultiplier {
  readonly backend: 'simd' = 'simd';
  readonly epsilon: number = F32_EPSILON;
  private loaded: { operands: Operands; tiles: Tiles } | undefined;

  constructor(
    private readonly bank: MemoryBank,
    private readonly threadPool: ThreadPool,
    private readonly request: MultiplierRequest,
  ) {}

  async kernelProduct(
    operands: Operands,
    terms: SparseCoefficients,
    { keep, first, rows }: RankOneUpdates = withoutUpdates(operands, terms),
  ): Promise<Float64Array> {
    if (this.loaded?.operands !== operands) this.loaded = { operands, tiles: await this.load(operands) };
    const { tiles } = this.loaded;
    const { tileRows } = this.bank.kernel;
    const { columns } = terms;
    const resultBytes = columns * tileRows * Float64Array.BYTES_PER_ELEMENT;
    await this.run('product', operands, tiles, terms, resultBytes, first / tileRows, keep);
    const results = new Float64Array(rows * columns);
    const packed = new Float64Array(this.bank.memory.buffer, tiles.end + (first / tileRows) * resultBytes);
    unpackResults(packed, tileRows, columns, results);
    return results;
  }

  async close(): Promise<void> {
    await this.threadPool.close();
    releaseMemory(this.bank.memory);
  }

  private async load(operands: Operands): Promise<Tiles> {
    const {
      memory,
      free,
      kernel: { tileRows },
    } = this.bank;
    const { kernel, rows, targets } = operands;
    const count = Math.ceil(rows.rows / tileRows);
    const lay = (address: number, width: number, by: KernelFunction): Tiles => {
      return { kernel: by, address, width, count, end: address + count * width * tileRows * FLOAT_BYTES };
    };
    const plain = lay(free, rows.features, kernel);
    reserve(memory, plain.end);
    packPoints(rows, 0, tileRows, new Float32Array(memory.buffer, free, (plain.end - free) / FLOAT_BYTES));
    if (!shouldCacheMatrix(operands, FLOAT_BYTES, this.request.budget)) return plain;
    const matrix = lay(plain.end, 4 * Math.ceil(targets.rows / 4), PRECOMPUTED);
    await this.run('matrix', operands, plain, allTargets(operands), (matrix.end - matrix.address) / count, 0, []);
    return matrix;
  }

  /** The results of a tile take `resultBytes`, and lie after all tiles. */
  private async run(
    pass: ProductBatch['pass'],
    operands: Operands,
    { kernel, address, width, count, end }: Tiles,
    terms: SparseCoefficients,
    resultBytes: number,
    firstTile: number,
    keep: ArrayLike<number>,
  ): Promise<void> {
    const { memory, kernel: instance } = this.bank;
    const { threads } = this.threadPool;
    const points = kernel.name === 'precomputed' ? null : operands.targets;
    const features = points?.features ?? 1;
    const quads = Math.ceil(terms.indices.length / 4);
    const fields = features + terms.columns;
    const keepAt = end + count * resultBytes;
    const targets = keepAt + aligned(keep.length * Float64Array.BYTES_PER_ELEMENT);
    const scratch = targets + aligned(4 * quads * fields * FLOAT_BYTES);
    reserve(memory, scratch + threads * instance.runBytes);
    new Float64Array(memory.buffer, keepAt).set(keep);
    packTargets(points, terms, 0, new Float32Array(memory.buffer, targets, 4 * quads * fields));

    const tileWork = instance.tileRows * 4 * (quads + 1) * pairWork(features, terms.columns);
    const tileBytes = width * instance.tileRows * FLOAT_BYTES;
    const blockTiles = Math.ceil((this.request.tuning.pieceWork ?? BLOCK_WORK) / tileWork);
    const batchTiles = threads * blockTiles * Math.ceil(BATCH_WORK / (blockTiles * tileWork));
    const task = { pass, bank: 0, kernel, features, fields, quads, blockTiles, tileBytes, resultBytes };
    for (let tile = firstTile; tile < count; tile += batchTiles) {
      const tiles = Math.min(batchTiles, count - tile);
      const rows = address + tile * tileBytes;
      const results = end + tile * resultBytes;
      const addresses = { rows, targets, keep: keepAt, results, scratch };
      await this.threadPool.run({ ...task, tiles, addresses }, Math.ceil(tiles / blockTiles));
      await this.request.checkCancelled();
    }
  }
}
