/** What the kernels of a pass over short lists are told. */

import type { Arena } from '../arena.js';

/** The fields of `Plan` in kernels/lists/plan.ts, in their order. */
const PLAN_FIELDS = [
  'features',
  'columns',
  'length',
  'nearest',
  'centers',
  'centerCount',
  'panels',
  'panelCount',
  'panelList',
  'codedFeatures',
  'slack',
  'axes',
  'axisCount',
  'axisError',
  'probes',
  'groups',
  'groupStarts',
  'heads',
  'headPanels',
  'headPanelList',
  'offsets',
  'hasCosts',
  'prices',
  'formula',
  'scoreBytes',
  'points',
  'labels',
  'totals',
  'rowWeights',
  'costs',
  'clusters',
  'distances',
  'memberships',
  'weights',
  'sums',
  'codesAt',
  'reducedAt',
  'entriesAt',
  'scoresAt',
  'summaryAt',
  'probedAt',
  'cursorsAt',
  'rowPanelsAt',
] as const;

export type Plan = Record<(typeof PLAN_FIELDS)[number], number>;

/** Writes a plan, and gives its address. The fields that it lacks are 0. */
export function writePlan(arena: Arena, plan: Partial<Plan>): number {
  const address = arena.words(PLAN_FIELDS.map((field) => plan[field] ?? 0));
  arena.view(Float32Array, address, PLAN_FIELDS.length)[PLAN_FIELDS.indexOf('axisError')] = plan.axisError ?? 0;
  return address;
}
