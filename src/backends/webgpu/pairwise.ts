import type { Prototypes, ReductionName } from '../../engine/passes.js';
import type { Buffers } from './gpu.js';
import { Pass, type PassSetup } from './pass.js';
import { poolingKernels } from './pooling.js';

/** Reduces each row's distances from the targets to one value, with one readback for each slab. */
export async function pairwise(
  setup: PassSetup,
  buffers: Buffers,
  reduction: ReductionName,
  targets: Prototypes,
): Promise<Float32Array> {
  const { gpu, queue, recipe, shards, tiles } = setup;
  const pass = await gpu.checked(() => new Pass(setup, buffers, () => 0));
  const enqueue = await pass.compile(poolingKernels(setup, [`pairwise/${reduction}`]));
  await pass.load(recipe, targets);
  const results = new Float32Array(shards.spans.reduce((rows, shard) => rows + shard.rows, 0));
  for await (const slab of pass.eachSlab()) {
    await enqueue(slab);
    await queue.read([[pass.pools, slab.blocks * tiles.lineBytes]], (bytes) => {
      results.set(new Float32Array(bytes, 0, slab.rows), slab.first);
    });
  }
  return results;
}
