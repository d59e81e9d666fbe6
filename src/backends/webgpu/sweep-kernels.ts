/** The kernels of a sweep, in each of its forms. */

import { SUMS } from '../../engine/parts.js';
import { sumFloats } from '../layout.js';
import type { Constants } from './compose.js';
import type { Kernel, PassPlan } from './pass.js';
import { inRegisters, inStrands, poolingKernels, ruleFiles } from './pooling.js';

/** Sums that a workgroup reduces between two barriers. It must divide the lanes of every profile. */
const ROUND = 8;
/** The vectors of rows that a square of invocations multiplies between two barriers. */
const STEP = 4;

export function depositFile({ tiles }: PassPlan): string {
  return tiles.subgroups ? 'parts/deposit-subgroups' : 'parts/deposit-staged';
}

/** The kernels that leave the partial sums of the tallies, and of so many moments. */
export function sweepKernels(plan: PassPlan, moments: number): Kernel[] {
  const { recipe, shape, tiles } = plan;
  const { quads, tallies } = shape;
  const deposit = depositFile(plan);
  const rule = ruleFiles(recipe);
  const { files, constants } = inRegisters(plan);
  const weighing = (skeleton: string[], columns: number): Kernel => {
    const kernel = summing([...skeleton, ...files, ...rule], quads, columns, (slab) => [slab.tallyGroups]);
    return withConstants(kernel, constants);
  };
  if (tiles.form === 'fused') return [weighing(['sweep-fused', `sums/${recipe.sums}`, deposit], tallies + moments)];
  const staging = { ROW_STRANDS: tiles.rowStrands, HELD: Math.ceil(shape.clusters / 2) };
  if (tiles.form === 'staged') return [withConstants(weighing(['sweep-staged'], 0), staging)];
  if (tiles.form === 'split') return [weighing(['sweep-split', deposit], tallies), ...momentKernels(plan, moments)];
  const weights = summing(['sweep-weights', ...rule, deposit], tiles.weightQuads, tallies, (slab) => [
    Math.ceil(quads / tiles.weightQuads),
    slab.tallyGroups,
  ]);
  return [
    ...poolingKernels(plan, rule),
    withConstants(weights, { ...inStrands(plan, 1), WEIGHT_QUADS: tiles.weightQuads }),
    ...momentKernels(plan, moments),
  ];
}

function momentKernels(plan: PassPlan, moments: number): Kernel[] {
  const { recipe, shape, tiles } = plan;
  const { side, momentQuads, momentColumns, lanes } = tiles;
  const sums = `sums/${recipe.sums}`;
  if (SUMS[recipe.sums].work === 'whole') {
    const files = ['sweep-whole-moments', `distance/${recipe.distance}`, sums, depositFile(plan)];
    const whole = summing(files, 1, momentColumns, (slab) => [shape.quads, slab.groups]);
    return Array.from({ length: Math.ceil(moments / momentColumns) }, (_, at) =>
      withConstants(whole, { FIRST_COLUMN: at * momentColumns }),
    );
  }
  const skeleton = side > 1 ? ['sweep-shared-moments'] : ['sweep-moments', depositFile(plan)];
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

/** The kernel that adds the partial sums to the totals, whose buffer `bound` gives. */
export function totalsKernel({ shape, tiles }: PassPlan, bound: () => GPUBufferBinding[]): Kernel {
  return {
    files: ['sweep-totals'],
    constants: { TOTAL_STRANDS: tiles.totalStrands },
    workgroups: () => [Math.ceil(((sumFloats(shape) / 4) * tiles.totalStrands) / tiles.lanes)],
    extra: { types: ['storage'], of: bound },
  };
}
