import { MISSING } from '../../data/frame.js';
import type { MultiplierRequest } from '../../engine/kernel-product.js';
import { type PairBackend, type Pairs, pairWork, type SumMetric, type WarpingMetric } from '../../engine/pairs.js';
import { F32_EPSILON } from '../../engine/session.js';
import { type Points, sum } from '../../math/arrays.js';
import { FLOAT_BYTES } from '../layout.js';
import { packTiles, withoutPadding } from '../tiles.js';
import { type Constants, compose } from './compose.js';
import { acquireGpu, Buffers, COPY_SRC, STORAGE, UNIFORM, withBuffers } from './gpu.js';
import { evenPiece, MOST_TURNS, MOST_WORKGROUPS, requireBinding } from './limits.js';
import { profileOf } from './profiles.js';
import { Queue } from './queue.js';

const QUAD = 4;

/** How a metric's shader is run. */
interface Schedule {
  shader: string;
  constants: Constants;
  /** How many invocations there are, and the most in one dispatch. */
  invocations: number;
  most: number;
  /** The steps of a row that one dispatch takes. */
  steps: number;
  /** The fourth binding: what the shader reads, or the bytes of each invocation's own memory. */
  extra: Float32Array<ArrayBuffer> | number;
}

const inQuads = (count: number): number => Math.ceil(count / QUAD) * QUAD;

function packed(points: Points): Float32Array<ArrayBuffer> {
  const values = new Float32Array(inQuads(points.rows) * points.features);
  packTiles(points, QUAD, values);
  for (let at = 0; at < values.length; at++) if (Number.isNaN(values[at])) values[at] = MISSING;
  return values;
}

function sumSchedule({ name, gaps }: SumMetric, { rows, count }: Pairs): Schedule {
  const extra = new Float32Array(2 * rows.features + 2);
  if (gaps)
    extra.set([...gaps.weights.flatMap((weight, j) => [weight, gaps.caps[j]]), sum(gaps.weights), gaps.unknown]);
  return {
    shader: 'pairs/sums',
    constants: {
      QUAD,
      SQUARES: name !== 'manhattan',
      TAKES_ROOT: name === 'euclidean',
      HAS_GAPS: gaps !== null,
      LEAST_MISSING: (MISSING / 2).toExponential(),
    },
    invocations: (inQuads(rows.rows) * inQuads(count)) / QUAD ** 2,
    most: Number.POSITIVE_INFINITY,
    steps: rows.features,
    extra,
  };
}

function warpingSchedule({ band }: WarpingMetric, { rows, targets, count }: Pairs, tileBytes: number): Schedule {
  let shortest = Number.POSITIVE_INFINITY;
  for (const { features, values } of [rows, targets])
    for (let at = 0; at < values.length; at += features) shortest = Math.min(shortest, values[at]);
  const widest = Math.min(targets.features, 2 * band + Math.max(rows.features, targets.features) - shortest);
  const extra = targets.features * FLOAT_BYTES;
  return {
    shader: 'pairs/dtw',
    constants: { BAND: band },
    invocations: rows.rows * inQuads(count),
    most: Math.floor(tileBytes / extra),
    steps: Math.floor(MOST_TURNS / (widest + 1)),
    extra,
  };
}

export async function open({ checkCancelled, tuning }: MultiplierRequest, device?: GPUDevice): Promise<PairBackend> {
  const gpu = await acquireGpu(device);
  const { lanes, tileBytes } = profileOf(gpu, tuning);
  const queue = new Queue(gpu, checkCancelled, tuning);
  let loaded: { targets: Points; buffers: Buffers; buffer: GPUBuffer } | undefined;

  async function load(targets: Points): Promise<GPUBuffer> {
    if (loaded?.targets === targets) return loaded.buffer;
    loaded?.buffers.destroy();
    const values = packed(targets);
    requireBinding(gpu, values.byteLength, 'The rows that are compared with each other');
    const buffers = new Buffers(gpu);
    loaded = { targets, buffers, buffer: await gpu.checked(() => buffers.holding(values, STORAGE)) };
    return loaded.buffer;
  }

  async function compare(pairs: Pairs): Promise<Float32Array> {
    const { metric, rows, targets, count } = pairs;
    const { shader, constants, invocations, most, steps, extra } =
      metric.name === 'dtw'
        ? warpingSchedule(metric, pairs, Math.min(tileBytes, gpu.bindingBytes))
        : sumSchedule(metric, pairs);
    const reads = 'read-only-storage';
    const types: GPUBufferBindingType[] = [
      'uniform',
      reads,
      reads,
      typeof extra === 'number' ? 'storage' : reads,
      'storage',
    ];
    const pipeline = await gpu.pipeline(await compose([shader], { ...constants, LANES: lanes }), types);
    const targetBuffer = await load(targets);
    const stride = inQuads(count);
    const slab = evenPiece(invocations, Math.min(most, lanes * MOST_WORKGROUPS));
    const work = (rows.rows * count * pairWork(metric, rows.features)) / (invocations * rows.features);
    return withBuffers(gpu, async (buffers) => {
      const shared = await gpu.checked(() => [
        buffers.holding(packed(rows), STORAGE),
        targetBuffer,
        typeof extra === 'number' ? buffers.create(slab * extra, STORAGE) : buffers.holding(extra, STORAGE),
        buffers.create(inQuads(rows.rows) * stride * FLOAT_BYTES, STORAGE | COPY_SRC),
      ]);
      for (let first = 0; first < invocations; first += slab) {
        const size = Math.min(slab, invocations - first);
        for (let step = 0; step < rows.features; step += steps) {
          const end = Math.min(rows.features, step + steps);
          const header = Uint32Array.of(rows.rows, stride, rows.features, targets.features, first, size, step, end);
          const bindings = await gpu.checked(() =>
            gpu.bind(
              types,
              [buffers.holding(header, UNIFORM), ...shared].map((buffer) => ({ buffer })),
            ),
          );
          await queue.add([{ pipeline, bindings, workgroups: [Math.ceil(size / lanes)] }], work * size * (end - step));
        }
      }
      return queue.read([[shared[3], rows.rows * stride * FLOAT_BYTES]], (bytes) =>
        withoutPadding(new Float32Array(bytes.slice(0)), rows.rows, stride, count),
      );
    });
  }

  return { backend: 'webgpu', epsilon: F32_EPSILON, compare, close: async () => loaded?.buffers.destroy() };
}
