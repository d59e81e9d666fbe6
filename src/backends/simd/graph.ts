import type { GraphBackend } from '../../engine/graph.js';
import type { MultiplierRequest } from '../../engine/kernel-product.js';
import { F32_EPSILON } from '../../engine/session.js';
import type { Points } from '../../math/arrays.js';
import { type Boxes, buildBoxes } from '../../math/kd-boxes.js';
import { FLOAT_BYTES } from '../layout.js';
import { createBank } from './bank.js';
import { aligned, releaseMemory, reserve } from './memory.js';
import { loadKernels } from './module.js';
import { BATCH_WORK, ThreadPool, threadsFor } from './thread-pool.js';

/** The rows of a sparse product that a thread takes at once. */
const BLOCK_ROWS = 1024;
/** The most tiles of queries in memory at once. */
const MOST_TILES = 256;

function nodesOf(rows: number, leafRows: number): number {
  return 4 * Math.ceil(rows / leafRows);
}

/** The tree that `kernels/tree.ts` describes. */
function boxesOf(points: Points, leafRows: number): Boxes {
  return buildBoxes(points, {
    nodes: nodesOf(points.rows, leafRows),
    middleOf: (_, start, end) =>
      end - start <= leafRows ? null : leafRows * ((start / leafRows + Math.ceil(end / leafRows)) >> 1),
  });
}

/** Lays the nodes out as `nodeAt` reads them. */
function writeNodes({ axes, low, high }: Boxes, features: number, buffer: ArrayBufferLike, address: number): void {
  const wholes = new Int32Array(buffer, address);
  const floats = new Float32Array(buffer, address);
  for (let node = 0, at = 0; node < axes.length; node++) {
    wholes[at++] = axes[node];
    for (let side = node * features; side < (node + 1) * features; side++) {
      floats[at++] = low[side];
      floats[at++] = high[side];
    }
  }
}

export async function open({ work, threads, checkCancelled }: MultiplierRequest): Promise<GraphBackend> {
  const module = await loadKernels();
  const bank = createBank(module);
  const { memory, kernel } = bank;
  const pool = new ThreadPool(module, [bank], threadsFor(work, threads));

  /** The addresses of arrays with so many 32-bit values, one after the other. */
  const layOut = <Name extends string>(lengths: Record<Name, number>): Record<Name, number> => {
    let end = bank.free;
    const places = Object.entries<number>(lengths).map(([name, length]) => {
      end += aligned(length * FLOAT_BYTES);
      return [name, end - aligned(length * FLOAT_BYTES)];
    });
    reserve(memory, end);
    return Object.fromEntries(places);
  };

  return {
    backend: 'simd',
    epsilon: F32_EPSILON,
    async neighbours(queries, targets, k) {
      const { rows, features } = queries;
      const { tileRows, runBytes } = kernel;
      const tiles = Math.min(
        MOST_TILES,
        pool.threads * Math.ceil(BATCH_WORK / (tileRows * targets.rows * (features + 2))),
      );
      const step = tiles * tileRows;
      const most = Math.max(rows, targets.rows);
      const addresses = layOut({
        rows: most * features,
        order: targets.rows,
        queryOrder: rows,
        nodes: nodesOf(targets.rows, tileRows) * (1 + 2 * features),
        quads: 4 * Math.ceil(targets.rows / 4) * features,
        tiles: step * features,
        lists: 2 * step * k,
        scratch: (pool.threads * runBytes) / FLOAT_BYTES,
      });
      const hold = ({ values, rows: count }: Points): void =>
        new Float32Array(memory.buffer, addresses.rows).set(values.subarray(0, count * features));
      const targetBoxes = boxesOf(targets, tileRows);
      // The queries of a tile must be near each other, so they get a tree too. Only its order is kept.
      const { order } = queries === targets ? targetBoxes : boxesOf(queries, tileRows);
      new Int32Array(memory.buffer, addresses.order).set(targetBoxes.order);
      new Int32Array(memory.buffer, addresses.queryOrder).set(order);
      writeNodes(targetBoxes, features, memory.buffer, addresses.nodes);
      hold(targets);
      kernel.gatherRows(addresses.rows, targets.rows, features, addresses.order, 4, addresses.quads);
      if (queries !== targets) hold(queries);
      const found = { indices: new Int32Array(rows * k), distances: new Float32Array(rows * k) };
      for (let first = 0; first < rows; first += step) {
        const count = Math.min(step, rows - first);
        kernel.gatherRows(
          addresses.rows,
          count,
          features,
          addresses.queryOrder + first * order.BYTES_PER_ELEMENT,
          tileRows,
          addresses.tiles,
        );
        await pool.run(
          { pass: 'neighbours', bank: 0, features, targets: targets.rows, k, addresses },
          Math.ceil(count / tileRows),
        );
        const floats = new Float32Array(memory.buffer, addresses.lists, 2 * count * k);
        const wholes = new Int32Array(memory.buffer, addresses.lists, 2 * count * k);
        for (let row = 0; row < count; row++) {
          for (let at = 2 * row * k, to = order[first + row] * k; at < 2 * (row + 1) * k; at += 2, to++) {
            found.indices[to] = wholes[at];
            found.distances[to] = floats[at + 1];
          }
        }
        await checkCancelled();
      }
      return found;
    },
    async sparseProduct({ starts, columns, values }, dense, times, room) {
      const rows = starts.length - 1;
      const { features } = dense;
      const width = 4 * Math.ceil(features / 4);
      let addresses = layOut({
        starts: starts.length,
        columns: columns.length,
        values: values.length,
        dense: dense.rows * width,
        product: rows * width,
      });
      new Int32Array(memory.buffer, addresses.starts).set(starts);
      new Int32Array(memory.buffer, addresses.columns).set(columns);
      new Float32Array(memory.buffer, addresses.values).set(values);
      const given = new Float32Array(memory.buffer, addresses.dense, dense.rows * width).fill(0);
      for (let row = 0; row < dense.rows; row++)
        given.set(dense.values.subarray(row * features, (row + 1) * features), row * width);
      for (let time = 0; time < times; time++) {
        const batch = { bank: 0, rows, blockRows: BLOCK_ROWS, stride: width * FLOAT_BYTES, addresses };
        await pool.run({ pass: 'sparseProduct', ...batch }, Math.ceil(rows / BLOCK_ROWS));
        addresses = { ...addresses, dense: addresses.product, product: addresses.dense };
        await checkCancelled();
      }
      const product = new Float32Array(memory.buffer, addresses.dense, rows * width);
      const result = room?.subarray(0, rows * features) ?? new Float64Array(rows * features);
      for (let row = 0; row < rows; row++)
        for (let j = 0; j < features; j++) result[row * features + j] = product[row * width + j];
      return { rows, features, values: result };
    },
    async close(): Promise<void> {
      await pool.close();
      releaseMemory(memory);
    },
  };
}
