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
import type { Dispatch, Queue } from './queue.js';
import type { Shards } from './shards.js';
import { cutSlabs, mostBlocks, type Span } from './spans.js';
import { BINDING_ALIGNMENT, HEADER_VECTORS, prototypeBytes, type Tiles } from './tiles.js';

export interface Slab extends Span {
  groups: number;
  /** The buffers that every kernel of a pass binds, and their group. */
  buffers: GPUBufferBinding[];
  bindings: GPUBindGroup;
}

/** A skeleton with its parts, and its workgroups for a slab. */
export interface Kernel {
  files: string[];
  constants?: Constants;
  workgroups(slab: Slab): Dispatch['workgroups'];
  /** The buffers that it binds after those of every kernel. */
  extra?: { types: GPUBufferBindingType[]; of(slab: Slab): GPUBufferBinding[] };
  /** Queues what must come before the kernels of a slab. */
  before?(slab: Slab): Promise<void>;
}

export interface PassSetup {
  gpu: Gpu;
  queue: Queue;
  shards: Shards;
  recipe: Recipe;
  shape: Shape;
  tiles: Tiles;
  /** The kernel that fills the plane of distances, if that is not the recipe's own. */
  distances?: Kernel;
}

/** The size of `Status` in shaders/parts/loop.wgsl, up to the end of its history. */
export const STATUS_HEADER_BYTES = 16;
export const STATUS_BYTES: number = STATUS_HEADER_BYTES + 8 * LARGEST_BATCH;

/** What the passes share: the buffers of one recipe and shape, bound slab by slab. */
export class Pass {
  readonly constants: Constants;
  readonly slabs: Slab[];
  readonly prototypes: GPUBuffer;
  readonly status: GPUBuffer;
  readonly tile: GPUBuffer;
  /** A sweep's partial sums, or a value or two for each row. */
  readonly results: GPUBuffer;
  readonly totals: GPUBuffer;
  private readonly types: GPUBufferBindingType[];

  constructor(
    readonly setup: PassSetup,
    buffers: Buffers,
    resultBytes: (blocks: number) => number,
  ) {
    const { gpu, shards, shape, tiles } = setup;
    const spans = shards.spans.flatMap((span) => cutSlabs(span, tiles));
    const blocks = mostBlocks(spans);
    const storage = (bytes: number): GPUBuffer => buffers.create(Math.max(16, bytes), STORAGE | COPY_SRC | COPY_DST);
    this.constants = shaderConstants(setup);
    this.prototypes = buffers.create(prototypeBytes(shape), STORAGE | UNIFORM | COPY_SRC | COPY_DST);
    this.status = storage(STATUS_BYTES + 8 * 4 * shape.quads);
    this.tile = storage(tiles.planes * blocks * 4 * shape.quads * tiles.lineBytes);
    this.results = storage(resultBytes(blocks));
    this.totals = storage(2 * sumFloats(shape) * FLOAT_BYTES);
    const prototypeType = tiles.uniform ? 'uniform' : 'read-only-storage';
    this.types = ['uniform', 'read-only-storage', prototypeType, 'read-only-storage', 'storage', 'storage', 'storage'];

    const common = [this.prototypes, this.status, this.tile, this.results, this.totals].map((buffer) => ({ buffer }));
    const headers = new Uint32Array((spans.length * BINDING_ALIGNMENT) / 4);
    const uniforms = buffers.create(headers.byteLength, UNIFORM | COPY_DST);
    this.slabs = spans.map((span, index) => {
      const groups = tiles.groups(span.blocks);
      const offset = index * BINDING_ALIGNMENT;
      headers.set([span.rows, span.blocks, groups, span.first / tiles.blockRows], offset / 4);
      const bound = [{ buffer: uniforms, offset, size: 16 }, span.binding, ...common];
      return { ...span, groups, buffers: bound, bindings: gpu.bind(this.types, bound) };
    });
    gpu.device.queue.writeBuffer(uniforms, 0, headers);
  }

  /** The slabs in order, each while its rows are on the device. */
  async *eachSlab(): AsyncIterable<Slab> {
    let next = 0;
    for await (const shard of this.setup.shards.each())
      while (this.slabs[next]?.shard === shard) yield this.slabs[next++];
  }

  /** Compiles the kernels, and gives the function that queues them for one slab. */
  async compile(kernels: readonly Kernel[]): Promise<(slab: Slab) => Promise<void>> {
    const { gpu, queue, shape } = this.setup;
    const dispatches = new Map(this.slabs.map((slab): [Slab, Dispatch[]] => [slab, []]));
    for (const { files, constants, workgroups, extra } of kernels) {
      const source = await compose([...files, 'parts/pass'], { ...this.constants, ...constants });
      const types = [...this.types, ...(extra?.types ?? [])];
      const pipeline = await gpu.pipeline(source, types);
      await gpu.checked(() => {
        for (const [slab, own] of dispatches) {
          const bindings = extra ? gpu.bind(types, [...slab.buffers, ...extra.of(slab)]) : slab.bindings;
          own.push({ pipeline, bindings, workgroups: workgroups(slab) });
        }
      });
    }
    return async (slab) => {
      for (const { before } of kernels) await before?.(slab);
      await queue.add(
        dispatches.get(slab) as Dispatch[],
        slab.rows * shape.clusters * (Math.max(shape.fields, shape.terms) + 4),
      );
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

/** The kernel that the tiled passes begin with. */
export function distanceKernel({ recipe, shape, tiles, distances }: PassSetup): Kernel {
  return (
    distances ?? {
      files: ['distances', 'parts/tile', `distance/${recipe.distance}`],
      workgroups: (slab) => [Math.ceil(shape.quads / tiles.distanceQuads), slab.blocks],
    }
  );
}

export function ruleFiles({ rule }: Recipe): string[] {
  return ['parts/share', `membership/${rule.name}`];
}

function shaderConstants({ recipe, shape, tiles }: PassSetup): Constants {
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
    IN_REGISTERS: tiles.form !== 'tiled',
    DISTANCE_QUADS: tiles.distanceQuads,
    MOMENT_QUADS: tiles.momentQuads,
    MOMENT_COLUMNS: tiles.momentColumns,
    SIDE: tiles.side,
    STRANDS: tiles.strands,
  };
}
