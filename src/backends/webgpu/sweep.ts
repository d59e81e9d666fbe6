import { SUMS } from '../../engine/parts.js';
import type { Prototypes, Recipe, Sums } from '../../engine/passes.js';
import { FLOAT_BYTES, type Shape, sumFloats, unpackSums } from '../layout.js';
import type { Constants } from './compose.js';
import type { Buffers } from './gpu.js';
import { type LoopKernel, loopKernel } from './loop-kernels.js';
import { type Kernel, Pass, type PassSetup } from './pass.js';
import { inRegisters, inStrands, poolingKernels, ruleFiles } from './pooling.js';
import type { Sharing } from './tiles.js';

export interface Sweep {
  pass: Pass;
  /** Queues one sweep at the prototypes that are on the device. Its sums stay there. */
  enqueue(): Promise<void>;
  run(recipe: Recipe, prototypes: Prototypes): Promise<Sums>;
}

/** Sums that a workgroup reduces between two barriers. It must divide the lanes of every profile. */
const ROUND = 8;
/** The vectors of rows that a square of invocations multiplies between two barriers. */
const STEP = 4;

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
  const partialBytes = ({ groups, tallyGroups }: Sharing): number =>
    4 * shape.quads * (groups * shape.moments + tallyGroups * shape.tallies) * FLOAT_BYTES;
  const pass = await gpu.checked(() => new Pass(setup, buffers, partialBytes));
  const totals: Kernel = {
    files: ['sweep-totals'],
    constants: { TOTAL_STRANDS: tiles.totalStrands },
    workgroups: () => [Math.ceil(((floats / 4) * tiles.totalStrands) / tiles.lanes)],
    extra: { types: ['storage'], of: () => [{ buffer: pass.totals }] },
  };
  const lengths: LoopKernel = {
    files: ['center-lengths'],
    workgroups: [Math.ceil(shape.quads / tiles.lanes)],
    scratch: [],
  };
  const [enqueueSlab, ...first] = await Promise.all([
    pass.compile([...kernelsOf(setup, more.moments), ...more.kernels, totals]),
    ...(tiles.byProducts ? [loopKernel(pass, buffers, lengths)] : []),
  ]);
  const enqueue = async (): Promise<void> => {
    await queue.add(first, 0);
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
  const deposit = depositFile(setup);
  const rule = ruleFiles(recipe);
  const { files, constants } = inRegisters(setup);
  const weighing = (skeleton: string[], columns: number): Kernel => {
    const kernel = summing([...skeleton, ...files, ...rule], quads, columns, (slab) => [slab.tallyGroups]);
    return withConstants(kernel, constants);
  };
  if (tiles.form === 'fused') return [weighing(['sweep-fused', `sums/${recipe.sums}`, deposit], tallies + moments)];
  const staging = { ROW_STRANDS: tiles.rowStrands, HELD: Math.ceil(shape.clusters / 2) };
  if (tiles.form === 'staged') return [withConstants(weighing(['sweep-staged'], 0), staging)];
  if (tiles.form === 'split') return [weighing(['sweep-split', deposit], tallies), ...momentKernels(setup, moments)];
  const weights = summing(['sweep-weights', ...rule, deposit], tiles.weightQuads, tallies, (slab) => [
    Math.ceil(quads / tiles.weightQuads),
    slab.tallyGroups,
  ]);
  return [
    ...poolingKernels(setup, rule),
    withConstants(weights, { ...inStrands(setup, 1), WEIGHT_QUADS: tiles.weightQuads }),
    ...momentKernels(setup, moments),
  ];
}

function momentKernels(setup: PassSetup, moments: number): Kernel[] {
  const { recipe, shape, tiles } = setup;
  const { side, momentQuads, momentColumns, lanes } = tiles;
  const sums = `sums/${recipe.sums}`;
  if (SUMS[recipe.sums].work === 'whole') {
    const files = ['sweep-whole-moments', `distance/${recipe.distance}`, sums, depositFile(setup)];
    const whole = summing(files, 1, momentColumns, (slab) => [shape.quads, slab.groups]);
    return Array.from({ length: Math.ceil(moments / momentColumns) }, (_, at) =>
      withConstants(whole, { FIRST_COLUMN: at * momentColumns }),
    );
  }
  const skeleton = side > 1 ? ['sweep-shared-moments'] : ['sweep-moments', depositFile(setup)];
  const kernel = summing([...skeleton, sums], momentQuads, momentColumns, (slab) => [
    Math.ceil(shape.quads / (side * momentQuads)),
    Math.ceil(moments / (side * momentColumns)),
    slab.groups,
  ]);
  // How often each invocation of a square loads a weight and an operand for the others.
  const turnsFor = (values: number): number => Math.ceil((STEP * side * values) / lanes);
  const turns = { STEP, WEIGHT_TURNS: turnsFor(4 * momentQuads), OPERAND_TURNS: turnsFor(momentColumns) };
  return [side > 1 ? withConstants(kernel, turns) : kernel];
}

function withConstants(kernel: Kernel, more: Constants): Kernel {
  return { ...kernel, constants: { ...kernel.constants, ...more } };
}

/** A kernel with private sums: so many columns for each of so many quads. */
export function summing(files: string[], quads: number, columns: number, workgroups: Kernel['workgroups']): Kernel {
  const accumulators = quads * columns;
  const rounds = Math.ceil(accumulators / ROUND);
  return { files, constants: { KEPT_COLUMNS: columns, ACCUMULATORS: accumulators, ROUND, ROUNDS: rounds }, workgroups };
}
