/** Labels rows by their distances from a model's medoids. */

import type { Dataset } from '../../../data/dataset.js';
import { toWorking } from '../../../data/frame.js';
import type { Matrix } from '../../../data/matrix.js';
import { transformCenters } from '../../../data/transforms/row-transform.js';
import type { Assignment } from '../../../engine/passes.js';
import type { Execution } from '../../../engine/select.js';
import type { BackendName } from '../../../engine/session.js';
import type { Warning } from '../../../errors.js';
import type { Predictor } from '../../../model/representation.js';
import type { Labeller } from '../../../rows/labelling.js';
import { distancesOfAll, type Measurer, type Targets } from '../distances/measurer.js';
import { openMeasurer } from '../distances/open.js';
import { nearestOf, shareOut } from './memberships.js';
import type { MedoidState } from './state.js';

export function medoidsOf({ centers, frame, state, transform }: Predictor): Targets {
  const { positions } = state.medoids as MedoidState;
  const values = toWorking(frame, transformCenters(centers, transform));
  return { positions, points: { rows: centers.length, features: frame.offset.length, values } };
}

/** The fuzzifier of a model, or null if it has none. */
export function fuzzifierOf({ recipe: { rule } }: Predictor): number | null {
  return rule.name === 'fuzzy' ? (rule.m as number) : null;
}

/** Opens a model's metric, to compare the rows of a data set with so many others. */
export function measurerFor(
  { centers, state }: Predictor,
  dataset: Dataset,
  others: number,
  execution: Execution,
  warnings: Warning[],
): Promise<Measurer> {
  const hasGaps = dataset.hasMissing || centers.some((center) => center.some(Number.isNaN));
  return openMeasurer(
    (state.medoids as MedoidState).metric,
    { dataset, hasGaps, pairs: dataset.rows * others },
    execution,
    warnings,
  );
}

function assignPiece(
  distances: Matrix['data'],
  first: number,
  clusters: number,
  m: number | null,
  into: Assignment,
): void {
  const shares = new Float64Array(clusters);
  for (let start = 0, row = first; start < distances.length; start += clusters, row++) {
    into.labels[row] = into.memberships ? shareOut(distances, start, m, shares) : nearestOf(distances, start, clusters);
    into.memberships?.set(shares, row * clusters);
  }
}

export async function openLabeller(
  predictor: Predictor,
  dataset: Dataset,
  execution: Execution,
  warnings: Warning[],
): Promise<Labeller> {
  const medoids = medoidsOf(predictor);
  const clusters = medoids.points.rows;
  const measurer = await measurerFor(predictor, dataset, clusters, execution, warnings);
  return {
    get backend(): BackendName {
      return measurer.place.backend;
    },
    get reason(): string {
      return measurer.place.reason;
    },
    get epsilon(): number {
      return measurer.place.epsilon;
    },
    async assign(into: Assignment): Promise<void> {
      for await (const { first, distances } of distancesOfAll(measurer, dataset, medoids))
        assignPiece(distances, first, clusters, fuzzifierOf(predictor), into);
    },
    async measure(into: Matrix['data']): Promise<void> {
      for await (const { first, distances } of distancesOfAll(measurer, dataset, medoids))
        into.set(
          distances.map((distance) => distance * measurer.unit),
          first * clusters,
        );
    },
    close: () => measurer.place.close(),
  };
}
