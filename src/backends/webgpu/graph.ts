import type { GraphBackend } from '../../engine/graph.js';
import type { MultiplierRequest } from '../../engine/kernel-product.js';
import { NO_DISTANCE } from '../../engine/passes.js';
import { F32_EPSILON } from '../../engine/session.js';
import { packPoints } from '../kernel-layout.js';
import { FLOAT_BYTES } from '../layout.js';
import { compose } from './compose.js';
import { acquireGpu, COPY_SRC, STORAGE, UNIFORM, withBuffers } from './gpu.js';
import { MOST_TURNS, requireBinding } from './limits.js';
import { profileOf } from './profiles.js';
import { Queue } from './queue.js';

const READ: GPUBufferBindingType = 'read-only-storage';
const SEARCH_TYPES: readonly GPUBufferBindingType[] = ['uniform', READ, READ, 'storage', 'storage'];
const PRODUCT_TYPES: readonly GPUBufferBindingType[] = [READ, READ, READ, READ, 'storage'];

const MOST_QUERIES = 2 ** 15;
/** The workgroups in a line of a dispatch that has several. */
const LINE_GROUPS = 2 ** 15;

export async function open({ checkCancelled, tuning }: MultiplierRequest, device?: GPUDevice): Promise<GraphBackend> {
  const gpu = await acquireGpu(device);
  const { lanes } = profileOf(gpu, tuning);
  const queue = new Queue(gpu, checkCancelled, tuning);

  const bind = (types: readonly GPUBufferBindingType[], buffers: readonly GPUBuffer[]): GPUBindGroup =>
    gpu.bind(
      types,
      buffers.map((buffer) => ({ buffer })),
    );

  return {
    backend: 'webgpu',
    epsilon: F32_EPSILON,
    neighbours: (queries, targets, k) =>
      withBuffers(gpu, async (buffers) => {
        const { rows, features } = queries;
        const quads = Math.ceil(targets.rows / 4);
        requireBinding(gpu, 4 * quads * features * FLOAT_BYTES, 'The rows of a graph');
        const source = await compose(['graph/neighbours'], { LANES: lanes, FEATURES: features, K: k, NO_DISTANCE });
        const pipeline = await gpu.pipeline(source, SEARCH_TYPES);
        // The distances and the indices come back in one buffer.
        const most = Math.min(MOST_QUERIES, gpu.bindingBytes / (Math.max(2 * k, features) * FLOAT_BYTES));
        const step = lanes * Math.min(Math.floor(most / lanes), Math.ceil(rows / lanes));
        const packed = new Float32Array(4 * quads * features);
        const piece = new Float32Array(step * features);
        packPoints(targets, 0, 4, packed);
        const spanQuads = Math.max(1, Math.floor(MOST_TURNS / (2 + features + 4 * (k + 1))));
        const [held, ...lists] = await gpu.checked(() => [
          buffers.holding(packed, STORAGE),
          ...[0, 1].map(() => buffers.create(step * k * FLOAT_BYTES, STORAGE | COPY_SRC)),
        ]);
        const found = { indices: new Int32Array(rows * k), distances: new Float32Array(rows * k) };
        for (let first = 0; first < rows; first += step) {
          const count = Math.min(step, rows - first);
          packPoints(queries, first, lanes, piece);
          await withBuffers(gpu, async (passing) => {
            const asked = await gpu.checked(() => passing.holding(piece, STORAGE));
            for (let quad = 0; quad < quads; quad += spanQuads) {
              const header = Uint32Array.of(quad, Math.min(quads, quad + spanQuads), targets.rows, count);
              const bindings = await gpu.checked(() =>
                bind(SEARCH_TYPES, [passing.holding(header, UNIFORM), held, asked, ...lists]),
              );
              await queue.add(
                [{ pipeline, bindings, workgroups: [Math.ceil(count / lanes)] }],
                4 * spanQuads * count * (features + 2),
              );
            }
            const bytes = count * k * FLOAT_BYTES;
            await queue.read(
              lists.map((list) => [list, bytes]),
              (both) => {
                found.distances.set(new Float32Array(both, 0, count * k), first * k);
                found.indices.set(new Int32Array(both, bytes, count * k), first * k);
              },
            );
          });
        }
        return found;
      }),
    sparseProduct: ({ starts, columns, values }, dense, times) =>
      withBuffers(gpu, async (buffers) => {
        const rows = starts.length - 1;
        const { features } = dense;
        const bytes = rows * features * FLOAT_BYTES;
        requireBinding(
          gpu,
          Math.max(bytes, dense.values.length * FLOAT_BYTES, columns.byteLength),
          'The links of a graph',
        );
        const pipeline = await gpu.pipeline(
          await compose(['graph/sparse-product'], { LANES: lanes, WIDTH: features }),
          PRODUCT_TYPES,
        );
        const { pair, groups } = await gpu.checked(() => {
          const sparse = [starts.slice(), columns.slice(), Float32Array.from(values)].map((list) =>
            buffers.holding(list, STORAGE),
          );
          const own = [
            buffers.holding(Float32Array.from(dense.values), STORAGE | COPY_SRC),
            buffers.create(bytes, STORAGE | COPY_SRC),
          ];
          return {
            pair: own,
            groups: [own, own.toReversed()].map((ends) => bind(PRODUCT_TYPES, [...sparse, ...ends])),
          };
        });
        const count = Math.ceil((rows * features) / lanes);
        for (let time = 0; time < times; time++) {
          const workgroups: [number, number] = [Math.min(count, LINE_GROUPS), Math.ceil(count / LINE_GROUPS)];
          await queue.add([{ pipeline, bindings: groups[time % 2], workgroups }], columns.length * features);
        }
        return queue.read([[pair[times % 2], bytes]], (product) => ({
          rows,
          features,
          values: Float64Array.from(new Float32Array(product, 0, rows * features)),
        }));
      }),
    close: async (): Promise<void> => {},
  };
}
