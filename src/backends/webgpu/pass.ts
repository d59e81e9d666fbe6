import { MISSING } from '../../data/frame.js';
import {
  COST,
  CUT_OFF,
  constantsOf,
  ELLIPSE_STEPS,
  MASS,
  NO_DISTANCE,
  ON_CENTER,
  type Prototypes,
  QUADRIC_STEPS,
  type Recipe,
  SCATTER,
} from '../../engine/passes.js';
import { LARGEST_BATCH } from '../../engine/scheduler.js';
import { FLOAT_BYTES, packPrototypes, type Shape, sumFloats } from '../layout.js';
import { type Constants, compose } from './compose.js';
import { type Buffers, COPY_DST, COPY_SRC, type Gpu, STORAGE, UNIFORM } from './gpu.js';
import { BINDING_ALIGNMENT } from './limits.js';
import type { Dispatch, Queue } from './queue.js';
import type { Shards } from './spans.js';
import { cutSlabs, type Span } from './spans.js';
import { isByLabel } from './sweep-form.js';
import { HEADER_VECTORS, prototypeBytes, rowWork, type Sharing, type Tiles } from './tiles.js';

export interface Slab extends Span, Sharing {
  /** The buffers that every kernel of a pass binds, and their group. */
  buffers: GPUBufferBinding[];
  bindings: GPUBindGroup;
}

/** A skeleton with its parts, and its workgroups for a slab. A slab that does not need it has none. */
export interface Kernel {
  files: string[];
  constants?: Constants;
  workgroups(slab: Sharing & Pick<Span, 'blocks'>): Dispatch['workgroups'];
  /** The buffers that it binds after those of every kernel. */
  extra?: { types: GPUBufferBindingType[]; of(slab: Slab): GPUBufferBinding[] };
  /** Queues what must come before the kernels of a slab. */
  before?(slab: Slab): Promise<void>;
}

/** All that decides a pass's shaders. */
export interface PassPlan {
  gpu: Gpu;
  recipe: Recipe;
  shape: Shape;
  tiles: Tiles;
  /** The kernel that fills the plane of distances, if that is not the recipe's own. */
  distances?: Kernel;
}

export interface PassSetup extends PassPlan {
  queue: Queue;
  shards: Shards;
}

/** What a rule costs for each cluster, in terms of a distance. */
const RULE_WORK = 4;
/** The size of `Slab` in shaders/parts/pass.wgsl. */
const SLAB_BYTES = 32;
/** The size of `Status` in shaders/parts/loop.wgsl, up to the end of its history. */
export const STATUS_HEADER_BYTES = 16;
export const STATUS_BYTES: number = STATUS_HEADER_BYTES + 8 * LARGEST_BATCH;

/** What the passes share: the buffers of one recipe and shape, bound slab by slab. */
export class Pass {
  readonly slabs: Slab[];
  readonly prototypes: GPUBuffer;
  readonly status: GPUBuffer;
  readonly tile: GPUBuffer;
  readonly pools: GPUBuffer;
  /** A sweep's partial sums, or two values for each row of an assignment. */
  readonly results: GPUBuffer;
  readonly totals: GPUBuffer;

  constructor(
    readonly setup: PassSetup,
    buffers: Buffers,
    resultBytes: (slab: Span & Sharing) => number,
  ) {
    const { gpu, shards, shape, tiles } = setup;
    const spans = shards.spans
      .flatMap((shard) => cutSlabs(shard, tiles))
      .map((span) => ({ ...span, ...tiles.share(span.blocks) }));
    const storage = (bytes: number): GPUBuffer => buffers.create(Math.max(16, bytes), STORAGE | COPY_SRC | COPY_DST);
    const forEverySlab = (bytesOf: typeof resultBytes): GPUBuffer =>
      storage(spans.reduce((most, span) => Math.max(most, bytesOf(span)), 0));
    this.prototypes = buffers.create(prototypeBytes(shape), STORAGE | UNIFORM | COPY_SRC | COPY_DST);
    this.status = storage(STATUS_BYTES + 8 * 4 * shape.quads);
    this.tile = forEverySlab(({ blocks }) => tiles.planes * blocks * 4 * shape.quads * tiles.lineBytes);
    this.pools = forEverySlab(({ blocks, parts }) => parts * tiles.poolVectors * blocks * tiles.lineBytes);
    this.results = forEverySlab(resultBytes);
    this.totals = storage(2 * sumFloats(shape) * FLOAT_BYTES);

    const common = [this.prototypes, this.status, this.tile, this.results, this.pools].map((buffer) => ({ buffer }));
    const headers = new Uint32Array((spans.length * BINDING_ALIGNMENT) / 4);
    const uniforms = buffers.create(headers.byteLength, UNIFORM | COPY_DST);
    this.slabs = spans.map((span, index) => {
      const { rows, blocks, groups, tallyGroups, parts, first } = span;
      const offset = index * BINDING_ALIGNMENT;
      headers.set([rows, blocks, groups, tallyGroups, parts, tiles.keptPlanes, first / tiles.blockRows], offset / 4);
      const bound = [{ buffer: uniforms, offset, size: SLAB_BYTES }, span.binding, ...common];
      return { ...span, buffers: bound, bindings: gpu.bind(typesOf(setup), bound) };
    });
    gpu.device.queue.writeBuffer(uniforms, 0, headers);
  }

  /** The slabs in order, each while its rows are on the device. */
  async *eachSlab(): AsyncIterable<Slab> {
    let next = 0;
    for await (const shard of this.setup.shards.each())
      while (this.slabs[next]?.shard === shard) yield this.slabs[next++];
  }

  /** Compiles the kernels, all at once, and gives the function that queues them for one slab. */
  async compile(kernels: readonly Kernel[]): Promise<(slab: Slab) => Promise<void>> {
    const { gpu, queue, shape } = this.setup;
    const needed = kernels.filter((kernel) => this.slabs.some((slab) => needs(slab, kernel)));
    const pipelines = await Promise.all(needed.map((kernel) => pipelineOf(this.setup, kernel)));
    const dispatchesOf = (slab: Slab): Dispatch[] =>
      needed.flatMap((kernel, at) => {
        if (!needs(slab, kernel)) return [];
        const { extra, workgroups } = kernel;
        const bindings = extra
          ? gpu.bind(typesOf(this.setup, kernel), [...slab.buffers, ...extra.of(slab)])
          : slab.bindings;
        return { pipeline: pipelines[at], bindings, workgroups: workgroups(slab) };
      });
    const dispatches = await gpu.checked(() => new Map(this.slabs.map((slab) => [slab, dispatchesOf(slab)])));
    return async (slab) => {
      for (const { before } of kernels) await before?.(slab);
      await queue.add(dispatches.get(slab) as Dispatch[], slab.rows * (rowWork(shape) + RULE_WORK * shape.clusters));
    };
  }

  /** Sets the prototypes and the rule's constants, and clears any earlier convergence. */
  async load({ rule }: Recipe, prototypes: Prototypes): Promise<void> {
    const { queue, shape } = this.setup;
    const packed = new Float32Array(this.prototypes.size / FLOAT_BYTES);
    const { m, eta, a, b, alpha } = constantsOf(rule);
    packed.set([m, eta, 1 / (m - 1), 1 / (eta - 1), a, b, alpha]);
    packPrototypes(prototypes, shape, packed.subarray(4 * HEADER_VECTORS));
    await Promise.all([queue.write(this.prototypes, packed), queue.write(this.status, new Uint32Array(1))]);
  }
}

function typesOf({ tiles }: PassPlan, kernel?: Kernel): GPUBufferBindingType[] {
  const read = 'read-only-storage';
  const prototypes = tiles.uniform ? 'uniform' : read;
  return ['uniform', read, prototypes, read, 'storage', 'storage', 'storage', ...(kernel?.extra?.types ?? [])];
}

export function needs(slab: Parameters<Kernel['workgroups']>[0], { workgroups }: Kernel): boolean {
  return !workgroups(slab).includes(0);
}

export async function pipelineOf(plan: PassPlan, kernel: Kernel): Promise<GPUComputePipeline> {
  const source = await compose([...kernel.files, 'parts/pass'], { ...shaderConstants(plan), ...kernel.constants });
  return plan.gpu.pipeline(source, typesOf(plan, kernel));
}

export function shaderConstants({ recipe, shape, tiles }: PassPlan): Constants {
  return {
    LANES: tiles.lanes,
    HEADER_VECTORS,
    MASS,
    SCATTER,
    COST,
    NO_DISTANCE,
    ON_CENTER,
    MISSING: `${MISSING}.0`,
    CUT_OFF,
    ELLIPSE_STEPS,
    QUADRIC_STEPS,
    SCALARS: shape.scalars,
    FEATURES: shape.features,
    COLUMNS: shape.columns,
    WEIGHTED: shape.columns > shape.features,
    CLUSTERS: shape.clusters,
    QUADS: shape.quads,
    FIELDS: shape.fields,
    TALLIES: shape.tallies,
    MOMENTS: shape.moments,
    SUM_COLUMNS: shape.tallies + shape.moments,
    SUM_VECTORS: sumFloats(shape) / 4,
    PROTOTYPE_VECTORS: prototypeBytes(shape) / 16,
    PROTOTYPE_SPACE: tiles.uniform ? 'uniform' : 'storage, read',
    M_IS_TWO: constantsOf(recipe.rule).m === 2,
    ETA_IS_TWO: constantsOf(recipe.rule).eta === 2,
    FUSED: tiles.form === 'fused',
    BY_LABEL: isByLabel(recipe),
    POOL_VECTORS: tiles.poolVectors,
    POOLS_TILES: tiles.poolsTiles,
    SPARES_REGISTERS: tiles.sparesRegisters,
    DISTANCE_QUADS: tiles.distanceQuads,
    MOMENT_QUADS: tiles.momentQuads,
    MOMENT_COLUMNS: tiles.momentColumns,
    SIDE: tiles.side,
  };
}
