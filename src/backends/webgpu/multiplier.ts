import type { ExpansionBackend } from '../../engine/expansion.js';
import {
  allTargets,
  type MultiplierRequest,
  type Operands,
  PRECOMPUTED,
  type RankOneUpdates,
  type SparseCoefficients,
  shouldCacheMatrix,
  withoutUpdates,
} from '../../engine/kernel-product.js';
import { F32_EPSILON } from '../../engine/session.js';
import { packPoints, unpackResults } from '../kernel-layout.js';
import { FLOAT_BYTES } from '../layout.js';
import { DevicePasses } from './expansion/passes.js';
import { acquireGpu, Buffers, COPY_SRC, type Gpu, STORAGE } from './gpu.js';
import { partialLines, type RowSlab, runProduct, type Stage } from './product.js';
import { chooseProductTiles } from './product-tiles.js';
import { Queue } from './queue.js';

export async function open(request: MultiplierRequest, device?: GPUDevice): Promise<ExpansionBackend> {
  const { checkCancelled, tuning } = request;
  const gpu = await acquireGpu(device);
  const queue = new Queue(gpu, checkCancelled, tuning);
  return new WebGpuMultiplier(gpu, queue, request);
}

class WebGpuMultiplier implements ExpansionBackend {
  readonly backend: 'webgpu' = 'webgpu';
  readonly epsilon: number = F32_EPSILON;
  readonly passes: DevicePasses;
  private readonly buffers: Buffers;
  private loaded: { operands: Operands; columns: number; stage: Stage } | undefined;

  constructor(
    private readonly gpu: Gpu,
    private readonly queue: Queue,
    private readonly request: MultiplierRequest,
  ) {
    this.buffers = new Buffers(gpu);
    this.passes = new DevicePasses({ gpu, queue, request }, (operands, columns) => this.stageOf(operands, columns));
  }

  async kernelProduct(
    operands: Operands,
    terms: SparseCoefficients,
    { keep, first, rows }: RankOneUpdates = withoutUpdates(operands, terms),
  ): Promise<Float64Array> {
    const { columns } = terms;
    const stage = await this.stageOf(operands, columns);
    const { blockRows, lineBytes } = stage.tiles;
    const from = first / blockRows;
    const to = Math.ceil((first + rows) / blockRows);
    const results = new Float64Array(rows * columns);
    await runProduct(this.gpu, this.queue, stage, terms, keep, from, async () => {
      for (const slab of stage.slabs) {
        const start = Math.max(from, slab.firstBlock);
        const end = Math.min(to, slab.firstBlock + slab.blocks);
        if (start >= end) continue;
        const [size, offset] = [end - start, start - slab.firstBlock].map((blocks) => blocks * columns * lineBytes);
        const into = results.subarray((start - from) * blockRows * columns, (end - from) * blockRows * columns);
        await this.queue.read([[slab.results.buffer, size, offset]], (bytes) =>
          unpackResults(new Float32Array(bytes), blockRows, columns, into),
        );
      }
    });
    return results;
  }

  async close(): Promise<void> {
    this.passes.close();
    this.buffers.destroy();
  }

  private async stageOf(operands: Operands, columns: number): Promise<Stage> {
    if (this.loaded?.operands !== operands || this.loaded.columns !== columns) {
      this.loaded = undefined;
      this.loaded = { operands, columns, stage: await this.load(operands, columns) };
    }
    return this.loaded.stage;
  }

  private async load(operands: Operands, columns: number): Promise<Stage> {
    const { gpu, queue, buffers, request } = this;
    const { kernel, rows } = operands;
    buffers.destroy();
    const targets = kernel.name === 'precomputed' ? null : operands.targets;
    const matrixWidth = shouldCacheMatrix(operands, FLOAT_BYTES, request.budget)
      ? 4 * Math.ceil(operands.targets.rows / 4)
      : 0;
    const shape = {
      rows: rows.rows,
      width: Math.max(rows.features, matrixWidth),
      features: targets?.features ?? 1,
      columns,
    };
    const tiles = chooseProductTiles(gpu, shape, request);
    const { blockRows, lineBytes, slabBlocks } = tiles;
    const create = (lines: number): Promise<GPUBufferBinding> =>
      gpu.checked(() => ({ buffer: buffers.create(lines * lineBytes, STORAGE | COPY_SRC) }));

    const slabs: RowSlab[] = [];
    for (let firstBlock = 0; firstBlock * blockRows < rows.rows; firstBlock += slabBlocks) {
      const blocks = Math.min(slabBlocks, Math.ceil(rows.rows / blockRows) - firstBlock);
      const packed = new Float32Array(blocks * blockRows * rows.features);
      packPoints(rows, firstBlock * blockRows, blockRows, packed);
      const uploaded = await gpu.checked(() => buffers.holding(packed, STORAGE));
      slabs.push({
        firstBlock,
        blocks,
        rows: { buffer: uploaded },
        results: await create(blocks * (matrixWidth || columns)),
      });
    }
    const { buffer: partials } = await create(partialLines(operands.targets.rows, columns, tiles));
    const stage: Stage = { kernel, targets, width: rows.features, slabs, partials, tiles };
    if (matrixWidth === 0) return stage;

    await runProduct(gpu, queue, stage, allTargets(operands), [], 0, () => queue.flush());
    for (const slab of slabs) {
      const results = await create(slab.blocks * columns);
      slab.rows = slab.results;
      slab.results = results;
    }
    return { ...stage, kernel: PRECOMPUTED, targets: null, width: matrixWidth };
  }
}
