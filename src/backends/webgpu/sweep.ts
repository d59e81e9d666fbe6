import type { Prototypes, Recipe, Sums } from '../../engine/passes.js';
import { FLOAT_BYTES, sumFloats, unpackSums } from '../layout.js';
import type { Buffers } from './gpu.js';
import { distanceKernel, type Kernel, Pass, type PassSetup, ruleFiles } from './pass.js';

export interface Sweep {
  pass: Pass;
  /** Queues one sweep at the prototypes that are on the device. Its sums stay there. */
  enqueue(): Promise<void>;
  run(recipe: Recipe, prototypes: Prototypes): Promise<Sums>;
}

/** Sums that a workgroup reduces between two barriers. It must divide the lanes of every profile. */
const ROUND = 8;

export async function createSweep(setup: PassSetup, buffers: Buffers): Promise<Sweep> {
  const { gpu, queue, shape, tiles } = setup;
  const floats = sumFloats(shape);
  const pass = await gpu.checked(
    () => new Pass(setup, buffers, (blocks) => tiles.groups(blocks) * floats * FLOAT_BYTES),
  );
  const totals: Kernel = { files: ['sweep-totals'], workgroups: () => [Math.ceil(floats / 4 / tiles.lanes)] };
  const enqueueSlab = await pass.compile([...kernelsOf(setup), totals]);
  const enqueue = async (): Promise<void> => {
    for await (const slab of pass.eachSlab()) await enqueueSlab(slab);
  };
  return {
    pass,
    enqueue,
    async run(recipe: Recipe, prototypes: Prototypes): Promise<Sums> {
      await pass.load(recipe, prototypes);
      await enqueue();
      return queue.read([[pass.totals, pass.totals.size]], (bytes) => {
        const pairs = new Float32Array(bytes);
        const sums = new Float64Array(floats).map((_, at) => pairs[at] + pairs[floats + at]);
        return unpackSums(sums, shape);
      });
    },
  };
}

/** A kernel that ends by depositing its private sums: so many columns for each of so many quads. */
function depositing(files: string[], quads: number, columns: number, workgroups: Kernel['workgroups']): Kernel {
  const accumulators = quads * columns;
  const constants = {
    KEPT_COLUMNS: columns,
    ACCUMULATORS: accumulators,
    ROUND,
    ROUNDS: Math.ceil(accumulators / ROUND),
  };
  return { files: [...files, 'parts/deposit'], constants, workgroups };
}

function kernelsOf(setup: PassSetup): Kernel[] {
  const { recipe, shape, tiles } = setup;
  const { quads, tallies } = shape;
  const { form, momentQuads, momentColumns } = tiles;
  const weighing = ['parts/rule-in-registers', `distance/${recipe.distance}`, ...ruleFiles(recipe)];
  const sums = `sums/${recipe.sums}`;
  if (form === 'fused') {
    return [depositing(['sweep-fused', ...weighing, sums], quads, tallies + shape.moments, (slab) => [slab.groups])];
  }
  const moments = depositing(['sweep-moments', 'parts/tile', sums], momentQuads, momentColumns, (slab) => [
    Math.ceil(quads / momentQuads),
    Math.ceil(shape.moments / momentColumns),
    slab.groups,
  ]);
  if (form === 'split') {
    return [depositing(['sweep-split', 'parts/tile', ...weighing], quads, tallies, (slab) => [slab.groups]), moments];
  }
  return [
    distanceKernel(setup),
    {
      files: ['sweep-weights', 'parts/tile', 'parts/rule-in-tile', ...ruleFiles(recipe)],
      workgroups: (slab) => [slab.blocks],
    },
    depositing(['sweep-tallies', 'parts/tile'], 1, tallies, (slab) => [quads, slab.groups]),
    shape.shell
      ? depositing(
          ['sweep-whole-moments', 'parts/tile', `distance/${recipe.distance}`, sums],
          1,
          shape.moments,
          (slab) => [quads, slab.groups],
        )
      : moments,
  ];
}
