import { SUMS } from '../../engine/parts.js';
import type { Prototypes, Recipe, Sums } from '../../engine/passes.js';
import { FLOAT_BYTES, type Shape, sumFloats, unpackSums } from '../layout.js';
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

/** What a sweep adds to those of its recipe. */
export interface MoreSums {
  /** How many of the shape's moments are the recipe's. `kernels` sums the others. */
  moments: number;
  kernels: Kernel[];
}

export async function createSweep(
  setup: PassSetup,
  buffers: Buffers,
  more: MoreSums = { moments: setup.shape.moments, kernels: [] },
): Promise<Sweep> {
  const { gpu, queue, shape, tiles } = setup;
  const floats = sumFloats(shape);
  const pass = await gpu.checked(
    () => new Pass(setup, buffers, (blocks) => tiles.groups(blocks) * floats * FLOAT_BYTES),
  );
  const totals: Kernel = {
    files: ['sweep-totals'],
    workgroups: () => [Math.ceil(((floats / 4) * tiles.strands) / tiles.lanes)],
  };
  const enqueueSlab = await pass.compile([...kernelsOf(setup, more.moments), ...more.kernels, totals]);
  const enqueue = async (): Promise<void> => {
    for await (const slab of pass.eachSlab()) await enqueueSlab(slab);
  };
  return {
    pass,
    enqueue,
    async run(recipe: Recipe, prototypes: Prototypes): Promise<Sums> {
      await pass.load(recipe, prototypes);
      await enqueue();
      return queue.read([[pass.totals, pass.totals.size]], (bytes) => sumsOf(bytes, shape));
    },
  };
}

/** The totals of a sweep, whose rounding errors follow them. */
export function sumsOf(totals: ArrayBuffer, shape: Shape): Sums {
  const pairs = new Float32Array(totals);
  const floats = sumFloats(shape);
  return unpackSums(
    new Float64Array(floats).map((_, at) => pairs[at] + pairs[floats + at]),
    shape,
  );
}

export function depositFile({ tiles }: PassSetup): string {
  return tiles.subgroups ? 'parts/deposit-subgroups' : 'parts/deposit-staged';
}

function kernelsOf(setup: PassSetup, moments: number): Kernel[] {
  const { recipe, shape, tiles } = setup;
  const { quads, tallies } = shape;
  const { form, side, momentQuads, momentColumns } = tiles;
  const deposit = depositFile(setup);
  const distance = `distance/${recipe.distance}`;
  const weighing = ['parts/rule-in-registers', distance, ...ruleFiles(recipe)];
  const sums = `sums/${recipe.sums}`;
  if (form === 'fused')
    return [summing(['sweep-fused', ...weighing, sums, deposit], quads, tallies + moments, (slab) => [slab.groups])];

  const product = side > 1 ? ['sweep-shared-moments'] : ['sweep-moments', deposit];
  const last =
    SUMS[recipe.sums].work === 'whole'
      ? summing(['sweep-whole-moments', 'parts/tile', distance, sums, deposit], 1, moments, (slab) => [
          quads,
          slab.groups,
        ])
      : summing([...product, 'parts/tile', sums], momentQuads, momentColumns, (slab) => [
          Math.ceil(quads / (side * momentQuads)),
          Math.ceil(moments / (side * momentColumns)),
          slab.groups,
        ]);
  if (form === 'split')
    return [
      summing(['sweep-split', 'parts/tile', ...weighing, deposit], quads, tallies, (slab) => [slab.groups]),
      last,
    ];
  return [
    distanceKernel(setup),
    {
      files: ['sweep-weights', 'parts/tile', 'parts/rule-in-tile', ...ruleFiles(recipe)],
      workgroups: (slab) => [slab.blocks],
    },
    summing(['sweep-tallies', 'parts/tile', deposit], 1, tallies, (slab) => [quads, slab.groups]),
    last,
  ];
}

/** A kernel with private sums: so many columns for each of so many quads. */
export function summing(files: string[], quads: number, columns: number, workgroups: Kernel['workgroups']): Kernel {
  const accumulators = quads * columns;
  const rounds = Math.ceil(accumulators / ROUND);
  return { files, constants: { KEPT_COLUMNS: columns, ACCUMULATORS: accumulators, ROUND, ROUNDS: rounds }, workgroups };
}
