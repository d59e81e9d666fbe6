/** The pass `searchLists`: runs its stages on each batch of rows, and reads back what is asked for. */

import type { Sums } from '../../../engine/passes.js';
import { addRecords, type ListOutputs } from '../../../engine/short-lists.js';
import { compose } from '../compose.js';
import { type Buffers, type Gpu, UNIFORM, withBuffers } from '../gpu.js';
import { BINDING_ALIGNMENT, evenPiece } from '../limits.js';
import type { Queue, Range } from '../queue.js';
import type { Shards, Span } from '../spans.js';
import { readLists } from './read.js';
import { type ListPlan, ListStages, type Stage } from './stages.js';

/** The size of `Step` in shaders/parts/lists.wgsl, rounded up. */
const STEP_BYTES = 32;
/** The sums move from f32 to the host's f64 once the average cluster has so many rows in them. */
const SUMMED_ROWS = 1024;

interface Compiled extends Stage {
  pipeline: GPUComputePipeline;
  types: GPUBufferBindingType[];
}

/** Consecutive rows of a shard. */
interface Batch {
  span: Span;
  first: number;
  rows: number;
}

export function searchLists(plan: ListPlan, queue: Queue, shards: Shards, into: ListOutputs): Promise<void> {
  const { gpu, prototypes } = plan;
  return withBuffers(gpu, async (buffers) => {
    const { own, labelling, summing } = await gpu.checked(() => {
      const made = new ListStages(plan, buffers);
      return { own: made, labelling: made.labelling(), summing: into.sums && made.summing() };
    });
    const stages = await Promise.all([...labelling, ...(summing?.stages ?? [])].map((stage) => compile(gpu, stage)));
    let summed = 0;
    for await (const shard of shards.each()) {
      const span = shards.spans[shard];
      const size = evenPiece(span.rows, own.batchRows);
      for (let first = 0; first < span.rows; first += size) {
        const batch = { span, first, rows: Math.min(size, span.rows - first) };
        await enqueue(gpu, queue, buffers, stages, batch);
        await readLists(queue, own, span.first + first, batch.rows, plan.recipe.shortList.length, into);
        summed += batch.rows;
        const isLast = span.first + first + batch.rows === plan.sizes.rows;
        if (summing && into.sums && (isLast || summed >= SUMMED_ROWS * prototypes.clusters)) {
          await moveSums(queue, summing.sums, into.sums);
          summed = 0;
        }
      }
    }
  });
}

async function compile(gpu: Gpu, stage: Stage): Promise<Compiled> {
  const types: GPUBufferBindingType[] = ['uniform', 'read-only-storage', 'storage', 'storage'];
  types.push(...stage.reads.map(() => 'read-only-storage' as const), ...stage.writes.map(() => 'storage' as const));
  return { ...stage, types, pipeline: await gpu.pipeline(await compose(stage.files, stage.constants), types) };
}

async function enqueue(gpu: Gpu, queue: Queue, buffers: Buffers, stages: Compiled[], batch: Batch): Promise<void> {
  const steps = stages.flatMap((stage) => stage.steps(batch.rows).map((step) => ({ ...stage, ...step })));
  const headers = new Uint32Array((steps.length * BINDING_ALIGNMENT) / 4);
  for (const [at, { part }] of steps.entries())
    headers.set([batch.first, batch.rows, ...part], (at * BINDING_ALIGNMENT) / 4);
  const groups = await gpu.checked(() => {
    const uniforms = buffers.holding(headers, UNIFORM);
    return steps.map(({ types, lists, reads, writes }, at) =>
      gpu.bind(types, [
        { buffer: uniforms, offset: at * BINDING_ALIGNMENT, size: STEP_BYTES },
        batch.span.binding,
        ...[lists.distances, lists.numbers, ...reads, ...writes].map((buffer) => ({ buffer })),
      ]),
    );
  });
  for (const [at, { pipeline, workgroups, work }] of steps.entries())
    await queue.add([{ pipeline, bindings: groups[at], workgroups }], work);
}

/** Adds the device's sums to the host's, and clears them. */
async function moveSums(queue: Queue, [buffer, size]: Range, sums: Sums): Promise<void> {
  await queue.read([[buffer, size]], (bytes) => addRecords(new Float32Array(bytes), sums));
  await queue.write(buffer, new Uint8Array(size));
}
