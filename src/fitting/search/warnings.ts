/** What is worth a warning in the result of a search. */

import { DISTANCES, RULES } from '../../engine/parts.js';
import { LEAST_MASS, MASS, type Rule, SCATTER } from '../../engine/passes.js';
import type { Run } from '../../engine/scheduler.js';
import { average } from '../../engine/updates/average.js';
import { type Warning, warning } from '../../errors.js';
import { MOST_DENSE } from '../../model/nearest.js';
import { clusterWarning } from '../../model/order.js';
import { optionName, phrase } from '../../phrase.js';
import { count, list } from '../../text.js';
import type { Settings } from '../options/common.js';
import type { SearchSpace } from './space.js';

/**
 * Two centers coincide when they are nearer than this share of the smaller cluster's radius. Possibilistic clusters on
 * one mode stay a little farther apart, because their scales differ.
 */
const COINCIDENT = { competing: 0.05, independent: 0.3 };

/** Whether a rule lets a row belong fully to several clusters, so that nothing keeps their centers apart. */
function isIndependent({ name }: Rule): boolean {
  return RULES[name].typical === true && name !== 'noise';
}

/** Two clusters whose centers coincide. A radius is the root of a cluster's mean squared distance. */
export async function coincidentPair(
  run: Pick<Run, 'recipe' | 'prototypes' | 'sums'>,
  space: Pick<SearchSpace, 'separation'>,
): Promise<[number, number] | null> {
  const { recipe, sums } = run;
  const { clusters } = run.prototypes;
  const share = isIndependent(recipe.rule) ? COINCIDENT.independent : COINCIDENT.competing;
  const { isQuadratic, power } = DISTANCES[recipe.distance];
  const factor = share ** (isQuadratic ? 2 : power);
  const reach = sums.tallies[MASS].map((mass, i) => factor * average(sums.tallies[SCATTER][i], mass, 0));
  const between = await space.separation(run);
  let found: [number, number] | null = null;
  const coincide = (i: number, k: number): boolean => {
    const limit = Math.min(reach[i], reach[k]);
    if (between(i, k, limit) <= limit) found = [i, k];
    return found !== null;
  };
  if (clusters > MOST_DENSE) {
    const { someNearPair } = await import('../../math/near-pairs.js');
    const { centers } = run.prototypes;
    someNearPair({ rows: clusters, features: centers.length / clusters, values: centers }, coincide);
  } else for (let i = 0; i < clusters && !found; i++) for (let k = i + 1; k < clusters && !found; k++) coincide(i, k);
  return found;
}

export function convergenceWarnings(
  { converged }: Pick<Run, 'converged'>,
  { tolerance, maxIterations }: Settings,
): Warning[] {
  const message = phrase`The centers still moved after ${count(maxIterations, 'iteration')}. Raise ${optionName('maxIterations')} or ${optionName('tolerance')}.`;
  return !converged && tolerance > 0
    ? [warning('not-converged', message, { option: 'maxIterations', value: maxIterations })]
    : [];
}

export async function runWarnings(run: Run, space: SearchSpace, settings: Settings): Promise<Warning[]> {
  const warnings = convergenceWarnings(run, settings);
  const empty = [...run.sums.tallies[MASS].keys()].filter((i) => run.sums.tallies[MASS][i] <= LEAST_MASS);
  if (empty.length > 0) {
    warnings.push(
      clusterWarning(
        'empty-cluster',
        empty,
        (own) =>
          `These clusters have no rows, and kept their last centers: ${list(own)}. Try another start, or fewer clusters.`,
      ),
    );
  }
  const pair = await coincidentPair(run, space);
  if (pair) {
    const { m } = run.recipe.rule;
    const other = isIndependent(run.recipe.rule)
      ? ', or use noise-fcm, whose clusters compete'
      : m
        ? phrase`, or for a smaller ${optionName('m')} or 'auto'`
        : '';
    warnings.push(
      clusterWarning(
        'coincident-centers',
        pair,
        (own) => phrase`Clusters ${own.join(' and ')} have the same center. Ask for fewer clusters${other}.`,
      ),
    );
  }
  return warnings;
}
