/** The kernel that applies a membership rule to lists, shaders/lists/shares.wgsl. */

import { RULES } from '../../../engine/parts.js';
import { COST, constantsOf, type Prototypes } from '../../../engine/passes.js';
import { type ListRecipe, offsetsOf, pricesOf } from '../../../engine/short-lists.js';
import type { Constants } from '../compose.js';

interface RuleKernel {
  files: string[];
  /** Those beside the constants of shaders/parts/lists.wgsl. */
  constants: Constants;
  parameters: Float32Array<ArrayBuffer>;
}

export function ruleKernel(recipe: ListRecipe, prototypes: Pick<Prototypes, 'clusters' | 'scalars'>): RuleKernel {
  const { rule, shortList } = recipe;
  const { m } = constantsOf(rule);
  const parameters = new Float32Array(3 + prototypes.clusters);
  parameters.set([m, 1 / (m - 1), prototypes.scalars[0]?.[0] ?? 0]);
  parameters.set(pricesOf(recipe, prototypes) ?? offsetsOf(prototypes) ?? [], 3);
  return {
    files: ['lists/shares', `membership/${rule.name}`],
    constants: {
      CLUSTERS: shortList.nearest,
      IN_REGISTERS: false,
      M_IS_TWO: m === 2,
      HAS_COST: RULES[rule.name].tallies > COST,
    },
    parameters,
  };
}
