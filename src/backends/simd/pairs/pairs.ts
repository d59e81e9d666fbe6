import type { MultiplierRequest } from '../../../engine/kernel-product.js';
import { type PairBackend, type Pairs, pairWork } from '../../../engine/pairs.js';
import { F32_EPSILON } from '../../../engine/session.js';
import { type Points, sum } from '../../../math/arrays.js';
import { FLOAT_BYTES } from '../../layout.js';
import { packTiles, withoutPadding } from '../../tiles.js';
import { aligned, ROWS_ADDRESS, releaseMemory, reserve, takeMemory } from '../memory.js';
import { compileKernels } from '../module.js';
import { ThreadPool, threadsFor } from '../thread-pool.js';
import { wasm, workerScript } from './compiled.generated.js';
import { BLOCK_TILES, LINE_BYTES, type PairBatch, PairKernel, TILE } from './kernel.js';

/** The rows that the kernels of plain sums take at once. */
const QUAD = 4;
/** The terms in a block, and the most bytes of its rows, which stay in the cache from one tile to the next. */
const BLOCK = { work: 2 ** 21, bytes: 2 ** 17 };
/** The features, and the targets, from which on products are quicker than differences. */
const WIDE = { features: 32, targets: 256 };

let compiled: WebAssembly.Module | undefined;

function writeLengths({ rows, features, values }: Points, into: Float32Array): void {
  into.fill(0);
  for (let row = 0; row < rows; row++) {
    let squared = 0;
    for (let at = row * features; at < (row + 1) * features; at++) squared += values[at] * values[at];
    into[row] = squared;
  }
}

/** The kernel for some pairs. `terms` is the address of the weights and the caps. */
function kernelFor({ metric, targets }: Pairs, terms: number): Pick<PairBatch, 'kernel' | 'constants'> {
  if (metric.name === 'dtw') return { kernel: 'warp', constants: [metric.band] };
  const { name, gaps } = metric;
  const root = Number(name === 'euclidean');
  if (gaps)
    return {
      kernel: 'sumWithGaps',
      constants: [root, Number(name !== 'manhattan'), terms, sum(gaps.weights), gaps.unknown],
    };
  if (name === 'manhattan') return { kernel: 'sumAbsolutes', constants: [] };
  const isWide = targets.features >= WIDE.features && targets.rows >= WIDE.targets;
  return { kernel: isWide ? 'multiply' : 'sumSquares', constants: [root] };
}

export async function open({ work, threads }: MultiplierRequest): Promise<PairBackend> {
  compiled ??= await compileKernels(wasm);
  const memory = takeMemory();
  const bank = { memory, kernel: new PairKernel(compiled, memory) };
  const pool = new ThreadPool<PairBatch>(compiled, [bank], threadsFor(work, threads), workerScript);
  const floatsAt = (address: number, length: number): Float32Array => new Float32Array(memory.buffer, address, length);
  let loaded: Points | undefined;
  return {
    backend: 'simd',
    epsilon: F32_EPSILON,
    async compare(pairs: Pairs): Promise<Float32Array> {
      const { metric, rows, targets, count } = pairs;
      const allTargets = Math.ceil(targets.rows / TILE) * TILE;
      const allRows = Math.ceil(rows.rows / QUAD) * QUAD;
      const tiles = Math.ceil(count / TILE);
      const scratchBytes = aligned((2 * targets.features + rows.features + QUAD) * LINE_BYTES);
      let free = ROWS_ADDRESS;
      const take = (floats: number): number => {
        free += aligned(floats * FLOAT_BYTES);
        return free - aligned(floats * FLOAT_BYTES);
      };
      const addresses = {
        tiles: take(allTargets * targets.features),
        tileLengths: take(allTargets),
        terms: take(2 * targets.features),
        scratch: take((pool.threads * scratchBytes) / FLOAT_BYTES),
        rows: take(allRows * rows.features),
        rowLengths: take(allRows),
        out: take(allRows * tiles * TILE),
      };
      reserve(memory, free);
      if (targets !== loaded) {
        packTiles(targets, TILE, floatsAt(addresses.tiles, allTargets * targets.features));
        writeLengths(targets, floatsAt(addresses.tileLengths, allTargets));
        loaded = targets;
      }
      const chosen = kernelFor(pairs, addresses.terms);
      const gaps = metric.name === 'dtw' ? null : metric.gaps;
      if (gaps)
        floatsAt(addresses.terms, 2 * targets.features).set(
          gaps.weights.flatMap((weight, j) => [weight, gaps.caps[j]]),
        );
      floatsAt(addresses.rows, allRows * rows.features)
        .fill(0, rows.values.length)
        .set(rows.values);
      if (chosen.kernel === 'multiply') writeLengths(rows, floatsAt(addresses.rowLengths, allRows));
      const rowBytes = rows.features * FLOAT_BYTES;
      const most = Math.min(
        BLOCK.bytes / rowBytes,
        BLOCK.work / (BLOCK_TILES * TILE * pairWork(metric, rows.features)),
      );
      const blockRows = QUAD * Math.ceil(most / QUAD);
      const tileBytes = targets.features * LINE_BYTES;
      await pool.run(
        { ...chosen, bank: 0, rows: rows.rows, blockRows, rowBytes, tiles, tileBytes, scratchBytes, addresses },
        Math.ceil(rows.rows / blockRows) * Math.ceil(tiles / BLOCK_TILES),
      );
      return withoutPadding(floatsAt(addresses.out, rows.rows * tiles * TILE), rows.rows, tiles * TILE, count);
    },
    async close(): Promise<void> {
      await pool.close();
      releaseMemory(memory);
    },
  };
}
