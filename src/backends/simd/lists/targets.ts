/** The centers as the kernels of a search read them: as points, and as panels of 16-bit codes. */

import type { Probing, Prototypes } from '../../../engine/passes.js';
import { headsOf } from '../../../engine/short-lists.js';
import type { Points } from '../../../math/arrays.js';
import type { ListArena } from './arena.js';
import type { Plan } from './plan.js';

/** The targets in a panel, and the length of a point as codes, as kernels/lists has them. */
export const PANEL = 8;
const CODE_LENGTH = 32000;

/** By how much the product of two points' codes may fall short: from their rounding, and from an error of one point. */
function slackOf(features: number, error: number): number {
  return Math.ceil(CODE_LENGTH * Math.sqrt(features) + features + (error + 1e-6) * CODE_LENGTH ** 2);
}

/** The numbers from each start up to the next, each run filled up to whole panels with −1. */
function placesOf(starts: readonly number[]): { numbers: number[]; firstPanels: number[] } {
  const numbers: number[] = [];
  const firstPanels = [0];
  for (let group = 1; group < starts.length; group++) {
    for (let number = starts[group - 1]; number < starts[group]; number++) numbers.push(number);
    while (numbers.length % PANEL > 0) numbers.push(-1);
    firstPanels.push(numbers.length / PANEL);
  }
  return { numbers, firstPanels };
}

function writePanels(
  arena: ListArena,
  points: number,
  features: number,
  numbers: readonly number[],
  areAxes: boolean = false,
): Pick<Plan, 'panels' | 'panelCount' | 'panelList'> {
  const { kernels } = arena;
  const panelCount = numbers.length / PANEL;
  const bytes = kernels.panelBytes(features);
  const panels = arena.take(panelCount * bytes);
  const spare = arena.take(kernels.codedBytes(features));
  kernels.fillPanels(points, features, arena.words(numbers), numbers.length, panels, areAxes, spare);
  return {
    panels,
    panelCount,
    panelList: arena.words(Array.from({ length: panelCount }, (_, at) => panels + at * bytes)),
  };
}

/** The fields of a plan that describe its targets, and the most scores that a row has at once. */
export type Targets = Partial<Plan> & { scores: number };

/** The targets of a search in all centers, which lie at `centers`. With axes, the codes are of reduced points. */
export function allTargets(
  arena: ListArena,
  centers: number,
  { rows, features }: Points,
  axes: Points | null,
): Targets {
  const { numbers } = placesOf([0, rows]);
  const scores = numbers.length;
  if (!axes)
    return {
      ...writePanels(arena, centers, features, numbers),
      codedFeatures: features,
      slack: slackOf(features, 0),
      scores,
    };
  const { kernels } = arena;
  // The axes are one short of whole panels, and the last feature of a reduced point is the length of the rest.
  const codedFeatures = axes.rows + 1;
  const points = arena.points(axes.values, features, 1);
  const reduced = arena.take(rows * kernels.pointBytes(codedFeatures));
  kernels.dotProducts(centers, rows, points, codedFeatures, kernels.pointBytes(features), reduced);
  kernels.reduceCenters(centers, rows, features, reduced, axes.rows);
  // A row's codes and the axes' are rounded. The Frobenius norm of the latter's error bounds what it can do to a row.
  let squared = 0;
  for (const value of axes.values) squared += (value - Math.round(value * CODE_LENGTH) / CODE_LENGTH) ** 2;
  const axisError = 1.1 * (Math.sqrt(features) / 2 / CODE_LENGTH + Math.sqrt(squared));
  return {
    ...writePanels(arena, reduced, codedFeatures, numbers),
    axes: writePanels(arena, points, features, placesOf([0, axes.rows]).numbers, true).panels,
    axisCount: axes.rows,
    axisError,
    codedFeatures,
    slack: slackOf(codedFeatures, axisError),
    scores: Math.max(scores, codedFeatures),
  };
}

/** The targets of a search in each row's nearest groups. */
export function groupedTargets(
  arena: ListArena,
  centers: number,
  prototypes: Prototypes,
  { starts, probes }: Probing,
): Targets {
  const { rows: groups, features, values } = headsOf(prototypes, starts);
  const heads = arena.points(values, features);
  const ofHeads = writePanels(arena, heads, features, placesOf([0, groups]).numbers);
  const { numbers, firstPanels } = placesOf(starts);
  const sizes = firstPanels.slice(1).map((end, group) => end - firstPanels[group]);
  const probed = sizes
    .sort((a, b) => b - a)
    .slice(0, probes)
    .reduce((total, size) => total + size);
  return {
    ...writePanels(arena, centers, features, numbers),
    codedFeatures: features,
    slack: slackOf(features, 0),
    probes,
    groups,
    groupStarts: arena.words(firstPanels),
    heads,
    headPanels: ofHeads.panels,
    headPanelList: ofHeads.panelList,
    scores: PANEL * Math.max(probed, ofHeads.panelCount),
  };
}
