/** What is worth a warning in the result of a search. */

import { LEAST_MASS, MASS, RULES, SCATTER } from '../../engine/passes.js';
import type { Run } from '../../engine/scheduler.js';
import { average } from '../../engine/updates/common.js';
import { type Warning, warning } from '../../errors.js';
import { clusterWarning } from '../../model/order.js';
import { optionName, phrase } from '../../phrase.js';
import { count, list } from '../../text.js';
import type { AlgorithmSpec } from '../algorithm-spec.js';
import { SCAN_OPTIONS, type Settings } from '../options/common.js';
import type { SearchSpace } from './space.js';

/**
 * Two centers coincide when they are nearer than this share of the smaller cluster's radius. Possibilistic clusters on
 * one mode stay a little farther apart, because their scales differ.
 */
const COINCIDENT = { fuzzy: 0.05, typical: 0.3 };

/** The first two clusters whose centers coincide. A radius is the root of a cluster's mean squared distance. */
export async function coincidentPair(run: Run, space: SearchSpace): Promise<[number, number] | null> {
  const { recipe, sums } = run;
  const { clusters } = run.prototypes;
  const share = RULES[recipe.rule.name].typical ? COINCIDENT.typical : COINCIDENT.fuzzy;
  const reach = sums.tallies[MASS].map((mass, i) => share ** 2 * average(sums.tallies[SCATTER][i], mass, 0));
  const between = await space.separation(run);
  for (let i = 0; i < clusters; i++) {
    for (let k = i + 1; k < clusters; k++) {
      const limit = Math.min(reach[i], reach[k]);
      if (between(i, k, limit) <= limit) return [i, k];
    }
  }
  return null;
}

/** Warns of the common options that an algorithm which finds its own clusters had no use for. */
export function unusedOptionWarnings(
  { name, findsClusters }: AlgorithmSpec,
  given: Settings,
  found: number,
): Warning[] {
  const idle = [
    given.clusters !== 'auto' && given.clusters !== found && 'clusters',
    given.init !== 'kmeans++' && 'init',
    given.restarts > 1 && 'restarts',
    ...SCAN_OPTIONS.filter((option) => given[option] !== undefined),
  ].filter((option) => option !== false);
  if (!findsClusters || idle.length === 0) return [];
  const names = idle.flatMap((option) => [', ', optionName(option)]).slice(1);
  return [
    warning(
      'unused-option',
      phrase`${name} finds its clusters itself, and found ${found}. These options had no effect: ${names}.`,
    ),
  ];
}

export function convergenceWarnings({ converged }: Run, { tolerance, maxIterations }: Settings): Warning[] {
  const message = `The centers still moved after ${count(maxIterations, 'iteration')}. Allow more, or raise the tolerance.`;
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
    const { name, m } = run.recipe.rule;
    const other = RULES[name].typical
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

/** Warns of clusters that are no row's label, unless one of the `earlier` warnings gives the cause. */
export function labelWarnings(sizes: readonly number[], earlier: readonly Warning[]): Warning[] {
  const empty = [...sizes.keys()].filter((i) => sizes[i] === 0);
  if (empty.length === 0 || earlier.some(({ code }) => code === 'empty-cluster' || code === 'coincident-centers'))
    return [];
  const message = `These clusters have no rows: ${list(empty)}. Every row belongs more to another cluster, or is an outlier. Try fewer clusters, or another algorithm.`;
  return [warning('empty-cluster', message)];
}
