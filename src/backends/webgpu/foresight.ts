/** Compiles the pipelines that a call expects to need, while the host uploads the rows and searches a sample. */

import { PAIRWISE, type Recipe } from '../../engine/passes.js';
import type { SessionRequest } from '../../engine/session.js';
import { type RowSizes, shapeOf } from '../layout.js';
import { mustSpill } from '../windows.js';
import { assignmentKernels } from './assign.js';
import { extrapolationShader } from './extrapolation.js';
import type { Gpu } from './gpu.js';
import { type LoopShader, loopPipeline } from './loop-kernels.js';
import { type Kernel, needs, type PassPlan, pipelineOf } from './pass.js';
import { profileOf } from './profiles.js';
import { cutShards } from './shards.js';
import { sweepKernels, totalsKernel } from './sweep-kernels.js';
import { chooseTiles, type PassName } from './tiles.js';

type Request = Pick<SessionRequest, 'budget' | 'tuning' | 'outlook'>;

/** A pass that needs one of these finds it in the device's cache. One that fails here fails there, and says so. */
export function compileAhead(gpu: Gpu, sizes: RowSizes, request: Request): void {
  const { recipes, clusters, isSampled } = request.outlook;
  if (clusters === null || recipes.length === 0 || mustSpill(sizes, request.budget)) return;

  async function compile(
    pass: PassName,
    recipe: Recipe,
    count: number,
    between: readonly LoopShader[],
  ): Promise<unknown> {
    const shape = shapeOf({ ...sizes, categories: 0 }, recipe, count);
    const [shard] = cutShards(gpu, sizes, request.tuning).shards;
    const shardBlocks = Math.ceil(shard.rows / profileOf(gpu, request.tuning).blockRows);
    const tiles = chooseTiles(gpu, shape, pass, recipe, shardBlocks, request);
    const plan: PassPlan = { gpu, recipe, shape, tiles };
    const blocks = Math.floor(shardBlocks / Math.ceil(shardBlocks / tiles.slabBlocks));
    const kernels: Kernel[] =
      pass === 'sweep' ? [...sweepKernels(plan, shape.moments), totalsKernel(plan, () => [])] : assignmentKernels(plan);
    const needed = kernels.filter((kernel) => needs({ blocks, ...tiles.share(blocks) }, kernel));
    const lengths = tiles.byProducts ? [{ files: ['center-lengths'], scratch: [] }] : [];
    return Promise.all([
      ...needed.map((kernel) => pipelineOf(plan, kernel)),
      ...[...lengths, ...between].map((shader) => loopPipeline(plan, shader)),
    ]);
  }

  // Most updates begin with the mean.
  const usual = [{ files: ['update', 'update/mean'], constants: { FIRST_STAGE: true } }, { files: ['converge'] }];
  const extrapolation = isSampled ? ['products', 'decide', 'apply'].map(extrapolationShader) : [];
  const loop = [...usual, ...extrapolation].map((shader) => ({ ...shader, scratch: { length: 1 } }));
  Promise.allSettled([
    ...recipes.flatMap((recipe) => [compile('sweep', recipe, clusters, loop), compile('labels', recipe, clusters, [])]),
    // A hard sweep checks the sample.
    ...(isSampled ? [compile('sweep', PAIRWISE, clusters, [])] : []),
  ]);
}
