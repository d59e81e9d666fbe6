/** Sweeps and loops in a kernel's feature space, with the coefficients on the device. */

import type { ExpansionPlan } from '../../../engine/expansion.js';
import { allTargets, type KernelFunction } from '../../../engine/kernel-product.js';
import type { Loop, LoopPlan, Update } from '../../../engine/loop.js';
import type { Prototypes, Recipe, Sums } from '../../../engine/passes.js';
import { F32_EPSILON } from '../../../engine/session.js';
import { LEAST_COEFFICIENT } from '../../kernel-layout.js';
import { slot, unpackPrototypes } from '../../layout.js';
import { loopInBatches } from '../batches.js';
import type { Constants } from '../compose.js';
import { type Buffers, COPY_SRC, STORAGE, UNIFORM } from '../gpu.js';
import { requireBinding } from '../limits.js';
import { type LoopKernel, loopKernel, updateStage } from '../loop-kernels.js';
import type { Kernel, PassSetup } from '../pass.js';
import type { Stage, Step } from '../product.js';
import type { Dispatch } from '../queue.js';
import { createSweep, sumsOf } from '../sweep.js';
import { depositFile, summing } from '../sweep-kernels.js';
import {
  bindProduct,
  distancesFrom,
  type LoadedRows,
  loadTargets,
  type Place,
  setUpPass,
  withSlabProducts,
} from './rows.js';

export interface ExpansionSweep {
  run(recipe: Recipe, prototypes: Prototypes): Promise<Sums>;
  loop(buffers: Buffers, stages: NonNullable<Update['shaders']>, plan: LoopPlan): Promise<Loop>;
}

/** The planes of shaders/expansion/basis.wgsl, and the bytes of one value of a quad of clusters. */
const PLANES = 3;
const VECTOR_BYTES = 16;

/** The most quads of clusters that share the kernel values of a quad of landmarks. */
const SHARING_QUADS = 4;

function rowMoments({ shape }: PassSetup, basis: number, moments: GPUBuffer): Kernel {
  return {
    files: ['expansion/row-moments'],
    constants: { BASIS: basis },
    workgroups: (slab) => [slab.blocks, shape.quads],
    extra: { types: ['storage'], of: () => [{ buffer: moments }] },
  };
}

async function landmarkMoments(
  setup: PassSetup,
  buffers: Buffers,
  kernel: KernelFunction,
  records: GPUBuffer,
): Promise<Kernel> {
  const { quads, moments, features } = setup.shape;
  const uniforms = await setup.gpu.checked(() =>
    buffers.holding(Float32Array.of(kernel.rate, kernel.offset, 0, 0), UNIFORM),
  );
  const kept = Math.min(quads, SHARING_QUADS);
  const files = ['expansion/landmark-moments', `kernel/${kernel.name}`, depositFile(setup)];
  const summed = summing(files, kept, 4, (slab) => [Math.ceil(quads / kept), (moments - features) / 4, slab.groups]);
  return {
    ...summed,
    constants: { ...summed.constants, KEPT_QUADS: kept, NARROW: false, DEGREE: kernel.degree },
    extra: { types: ['uniform', 'read-only-storage'], of: () => [{ buffer: uniforms }, { buffer: records }] },
  };
}

/** `stage` has the basis as the rows of a product. A fit with landmarks needs none. */
export async function createExpansionSweep(
  place: Place,
  buffers: Buffers,
  { operands, projection, roundingSteps }: ExpansionPlan,
  rows: LoadedRows,
  stage: Stage | undefined,
  recipe: Recipe,
  clusters: number,
): Promise<ExpansionSweep> {
  const { gpu, queue } = place;
  const basis = operands.targets.rows;
  const landmarks = projection?.landmarks ?? 0;
  const sizes = { clusters, coefficients: basis, moments: 4 * Math.ceil(landmarks / 4) };
  const plain = setUpPass(place, rows, 'sweep', recipe, sizes);
  const { shape, tiles } = plain;
  const blockBytes = 4 * shape.quads * tiles.lineBytes;
  const planeBytes = shape.quads * basis * VECTOR_BYTES;
  const bytes = [planeBytes, Math.ceil(basis / tiles.blockRows) * blockBytes, PLANES * planeBytes];
  requireBinding(gpu, Math.max(...bytes, projection?.lengths.byteLength ?? 0), 'The products of the centers');
  const [moments, products, planes] = await gpu.checked(() =>
    bytes.map((size) => buffers.create(size, STORAGE | COPY_SRC)),
  );
  const zeros = { ...allTargets(operands), columns: clusters, coefficients: new Float64Array(basis * clusters) };
  const targets = await loadTargets(gpu, buffers, stage ? stage.targets : operands.targets, zeros);

  const setup = stage
    ? { ...plain, distances: distancesFrom(products, true, rows, plain) }
    : await withSlabProducts(place, plain, buffers, rows, operands.kernel, targets);
  const more = stage
    ? rowMoments(setup, basis, moments)
    : await landmarkMoments(setup, buffers, operands.kernel, targets.records);
  const sweep = await createSweep(setup, buffers, { moments: shape.features, kernels: [more] });
  const { pass } = sweep;

  const over = (items: number, files: string[], constants: Constants = {}, given?: ArrayLike<number>): LoopKernel => ({
    files,
    workgroups: [Math.ceil(items / tiles.lanes), shape.quads],
    constants: { BASIS: basis, LANDMARKS: landmarks, ...constants },
    given,
    scratch: [moments, products, planes, targets.records],
  });
  const compile = (kernel: LoopKernel): Promise<Dispatch> => loopKernel(pass, buffers, kernel);
  const project = (step: number, size: number, matrix: Float32Array): Promise<Dispatch> =>
    compile(over(size, ['expansion/project'], { STEP: step, SIZE: size }, matrix));
  const solve = await Promise.all(projection?.solvers.map((matrix, step) => project(step, landmarks, matrix)) ?? []);
  const inProducts = stage?.slabs.map((slab) => ({
    ...slab,
    results: { buffer: products, offset: slab.firstBlock * blockBytes },
  }));
  const multiplication: Step[] =
    stage && inProducts
      ? (await bindProduct(setup, buffers, { ...stage, slabs: inProducts }, targets)).flat()
      : [[[await project(2, basis, projection?.lengths as Float32Array)], basis * basis * clusters]];
  const copied = { TARGET_FEATURES: targets.points?.features ?? 1, LEAST_COEFFICIENT };
  const [toTargets, toLengths] = await Promise.all([
    compile(over(basis / 4, ['expansion/targets'], copied)),
    compile({ ...over(1, ['expansion/lengths']), workgroups: [shape.quads] }),
  ]);
  /** The steps from new coefficients to all that a sweep needs of them. */
  const evaluation: Step[] = [[[toTargets], 0], ...multiplication, [[toLengths], 0]];
  const evaluate = async (): Promise<void> => {
    for (const step of evaluation) await queue.add(...step);
  };
  const enqueue = async (): Promise<void> => {
    await sweep.enqueue();
    await queue.add(solve, 0);
  };

  // On the host a center is its place and its coefficients. Under a precomputed kernel it has no place.
  const places = operands.targets.features;
  const width = places + basis;
  const join = (front: Float64Array, coefficient: (i: number, point: number) => number): Float64Array =>
    Float64Array.from({ length: clusters * width }, (_, at) => {
      const i = Math.floor(at / width);
      const j = at % width;
      return j < places ? front[(i * front.length) / clusters + j] : coefficient(i, j - places);
    });
  const load = async (own: Recipe, { centers, scalars }: Prototypes): Promise<void> => {
    const front = new Float64Array(clusters * shape.features);
    const geometry = new Float64Array(clusters * (basis + 1));
    for (let i = 0; i < clusters; i++) {
      front.set(centers.subarray(i * width, i * width + places), i * shape.features);
      geometry.set(centers.subarray(i * width + places, (i + 1) * width), i * (basis + 1));
    }
    await pass.load(own, { clusters, centers: front, geometry, scalars });
    await evaluate();
  };

  return {
    async run(own, prototypes): Promise<Sums> {
      await load(own, prototypes);
      await enqueue();
      return queue.read(
        [
          [pass.totals, pass.totals.size],
          [moments, moments.size],
        ],
        (read) => {
          const sums = sumsOf(read, shape);
          const packed = new Float32Array(read, pass.totals.size);
          return { tallies: sums.tallies, moments: join(sums.moments, (i, point) => packed[slot(i, point, basis)]) };
        },
      );
    },
    async loop(own, [first, ...later], plan): Promise<Loop> {
      const moving = over(shape.features + basis, ['expansion/update', `update/${first.name}`], {}, first.given);
      const kernels = [moving, ...later.map((next) => updateStage(pass, next, false, moments))];
      const update = await Promise.all(kernels.map((kernel) => loopKernel(pass, own, kernel)));
      const converge = await loopKernel(pass, own, {
        files: ['converge'],
        workgroups: [1],
        constants: { ROUNDING: Math.min(roundingSteps * F32_EPSILON, 0.5) },
        scratch: [moments],
      });
      await load(plan.recipe, plan.start);
      return loopInBatches(pass, plan, {
        async enqueue(): Promise<void> {
          await enqueue();
          await queue.add(update, 0);
          await evaluate();
          await queue.add([converge], 0);
        },
        unpack(packed): { prototypes: Prototypes } {
          const { centers, geometry, scalars } = unpackPrototypes(packed, shape, plan.start.scalars.length);
          const joined = join(centers, (i, point) => geometry[i * (basis + 1) + point]);
          return { prototypes: { ...plan.start, centers: joined, scalars } };
        },
      });
    },
  };
}
