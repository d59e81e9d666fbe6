import type { Loop, LoopPlan } from '../../engine/loop.js';
import {
  type Assignment,
  type BufferAssignment,
  PAIRWISE,
  type Prototypes,
  type Recipe,
  type ReductionName,
  type Sums,
} from '../../engine/passes.js';
import { F32_EPSILON, type Session, type SessionRequest } from '../../engine/session.js';
import type { ListOutputs, ListRecipe } from '../../engine/short-lists.js';
import type { Points } from '../../math/arrays.js';
import { shapeOf } from '../layout.js';
import { assign, assignmentOf } from './assign.js';
import { acquireGpu, Buffers, type Gpu } from './gpu.js';
import { createLoop } from './loop.js';
import { pairwise } from './pairwise.js';
import type { PassSetup } from './pass.js';
import { profileOf } from './profiles.js';
import { Queue } from './queue.js';
import { loadShards } from './shards.js';
import type { Shards } from './spans.js';
import { createSweep, type Sweep } from './sweep.js';
import { chooseTiles, type PassName } from './tiles.js';

export async function open(request: SessionRequest, device?: GPUDevice): Promise<Session> {
  const { dataset, tuning } = request;
  const gpu = await acquireGpu(device);
  const queue = new Queue(gpu, dataset.checkCancelled, tuning);
  const rowBuffers = new Buffers(gpu);
  // Rows that a scanner on the device has measured are there already.
  const awaitsUpload = dataset.scanner.kind === 'threads' && !dataset.hasMissing;
  if (awaitsUpload && request.clusters === request.outlook.clusters && profileOf(gpu, tuning).compilesAhead) {
    const { compileAhead } = await import('./foresight.js');
    compileAhead(gpu, dataset, request);
  }
  try {
    return new WebGpuSession(gpu, queue, rowBuffers, await loadShards(gpu, queue, rowBuffers, request), request);
  } catch (error) {
    rowBuffers.destroy();
    throw error;
  }
}

class WebGpuSession implements Session {
  readonly backend: 'webgpu' = 'webgpu';
  readonly epsilon: number = F32_EPSILON;
  /** The buffers of the latest pass. Only it and the latest loop keep theirs. */
  private readonly passBuffers: Buffers;
  private readonly loopBuffers: Buffers;
  private latest: { key: string; sweep: Sweep } | null = null;

  constructor(
    private readonly gpu: Gpu,
    private readonly queue: Queue,
    private readonly rowBuffers: Buffers,
    private readonly shards: Shards,
    private readonly request: SessionRequest,
  ) {
    this.passBuffers = new Buffers(gpu);
    this.loopBuffers = new Buffers(gpu);
  }

  async sweep(recipe: Recipe, prototypes: Prototypes): Promise<Sums> {
    return (await this.sweepFor(recipe, prototypes.clusters)).run(recipe, prototypes);
  }

  async assign(recipe: Recipe, prototypes: Prototypes, into: Assignment): Promise<void> {
    return assign(this.begin(assignmentOf(into), recipe, prototypes.clusters), this.passBuffers, prototypes, into);
  }

  async assignToBuffers(recipe: Recipe, prototypes: Prototypes, into: BufferAssignment): Promise<boolean> {
    const { assignToBuffers } = await import('./export.js');
    await assignToBuffers(
      this.begin(assignmentOf(into), recipe, prototypes.clusters),
      this.passBuffers,
      prototypes,
      into,
    );
    return true;
  }

  async pairwise(reduction: ReductionName, targets: Prototypes): Promise<Float32Array> {
    return pairwise(this.begin('pairwise', PAIRWISE, targets.clusters), this.passBuffers, reduction, targets);
  }

  async searchLists(recipe: ListRecipe, prototypes: Prototypes, into: ListOutputs): Promise<void> {
    const { searchLists } = await import('./lists/search.js');
    const { gpu, queue, shards } = this;
    const { dataset, tuning } = this.request;
    const plan = { gpu, profile: profileOf(gpu, tuning), sizes: dataset, recipe, prototypes };
    return searchLists(plan, queue, shards, into);
  }

  async orthants(queries: Points, k: number): Promise<Int32Array> {
    const { orthants } = await import('./orthants.js');
    return orthants(this.begin('pairwise', PAIRWISE, 1), queries, k);
  }

  async loop(plan: LoopPlan): Promise<Loop | null> {
    const stages = 'shaders' in plan.update && plan.update.shaders;
    if (!stages) return null;
    this.loopBuffers.destroy();
    return createLoop(await this.sweepFor(plan.recipe, plan.start.clusters), this.loopBuffers, stages, plan);
  }

  async close(): Promise<void> {
    this.passBuffers.destroy();
    this.loopBuffers.destroy();
    this.rowBuffers.destroy();
    this.shards.close();
  }

  private async sweepFor(recipe: Recipe, clusters: number): Promise<Sweep> {
    const key = JSON.stringify([recipe, clusters]);
    if (this.latest?.key !== key) {
      const sweep = await createSweep(this.begin('sweep', recipe, clusters), this.passBuffers);
      this.latest = { key, sweep };
    }
    return this.latest.sweep;
  }

  private begin(pass: PassName, recipe: Recipe, clusters: number): PassSetup {
    const { gpu, queue, shards } = this;
    this.latest = null;
    this.passBuffers.destroy();
    const shape = shapeOf(this.request.dataset, recipe, clusters);
    return {
      gpu,
      queue,
      shards,
      recipe,
      shape,
      tiles: chooseTiles(gpu, shape, pass, recipe, shards.spans[0].blocks, this.request),
    };
  }
}
