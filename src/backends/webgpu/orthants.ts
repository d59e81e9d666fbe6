import { NO_DISTANCE } from '../../engine/passes.js';
import type { Points } from '../../math/arrays.js';
import { FLOAT_BYTES } from '../layout.js';
import { compose } from './compose.js';
import { COPY_SRC, STORAGE, UNIFORM, withBuffers } from './gpu.js';
import { MOST_TURNS } from './limits.js';
import type { PassSetup } from './pass.js';

const TYPES: readonly GPUBufferBindingType[] = [
  'uniform',
  'read-only-storage',
  'read-only-storage',
  'storage',
  'storage',
];
const MOST_QUERIES = 2 ** 15;

/** The pairwise pass whose result for each query is a list: its k nearest rows in each orthant. */
export async function orthants(
  { gpu, queue, shards, shape, tiles }: PassSetup,
  queries: Points,
  k: number,
): Promise<Int32Array> {
  const { features, columns } = shape;
  const width = k << features;
  const constants = {
    LANES: tiles.lanes,
    FEATURES: features,
    COLUMNS: columns,
    ORTHANTS: 1 << features,
    K: k,
    NO_DISTANCE,
  };
  const pipeline = await gpu.pipeline(await compose(['pairwise-orthants'], constants), TYPES);
  const spanVectors = Math.floor(MOST_TURNS / (1 + 4 * (k + 1)));
  const step = Math.min(MOST_QUERIES, Math.floor(gpu.bindingBytes / (width * FLOAT_BYTES)));
  const results = new Int32Array(queries.rows * width);
  for (let first = 0; first < queries.rows; first += step) {
    const count = Math.min(step, queries.rows - first);
    await withBuffers(gpu, async (buffers) => {
      const shared = await gpu.checked(() => [
        buffers.holding(
          Float32Array.from(queries.values.subarray(first * features, (first + count) * features)),
          STORAGE,
        ),
        ...[0, 1].map(() => buffers.create(count * width * FLOAT_BYTES, STORAGE | COPY_SRC)),
      ]);
      for await (const shard of shards.each()) {
        const { binding, first: firstRow, rows } = shards.spans[shard];
        for (let vector = 0; 4 * vector < rows; vector += spanVectors) {
          const vectors = Math.min(spanVectors, Math.ceil(rows / 4) - vector);
          const header = Uint32Array.of(vector, vectors, firstRow, rows, count, Number(firstRow + vector === 0));
          const bindings = await gpu.checked(() =>
            gpu.bind(TYPES, [
              { buffer: buffers.holding(header, UNIFORM) },
              binding,
              ...shared.map((buffer) => ({ buffer })),
            ]),
          );
          await queue.add(
            [{ pipeline, bindings, workgroups: [Math.ceil(count / tiles.lanes)] }],
            4 * vectors * count * (features + 4),
          );
        }
      }
      await queue.read([[shared[2], shared[2].size]], (bytes) => results.set(new Int32Array(bytes), first * width));
    });
  }
  return results;
}
