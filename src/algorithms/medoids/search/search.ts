/** The search for medoids: on the matrix of all rows while that fits, and else on a sample and then on all rows. */

import type { Dataset } from '../../../data/dataset.js';
import { rowWeights } from '../../../data/row-weights.js';
import { readRowsAt } from '../../../data/rows-at.js';
import { optionError, type Warning } from '../../../errors.js';
import { announceWarnings, type FitContext, type FitResult } from '../../../fitting/context.js';
import { featureFactors } from '../../../fitting/prepare/frame.js';
import { convergenceWarnings } from '../../../fitting/search/warnings.js';
import { createRandom } from '../../../math/random.js';
import { clusterWarning } from '../../../model/order.js';
import { plainList } from '../../../model/stored.js';
import { optionName, phrase, setting } from '../../../phrase.js';
import { checkGiven } from '../distances/given.js';
import { gowerSpec } from '../distances/gower.js';
import { openMeasurer } from '../distances/open.js';
import { warpingSpec } from '../distances/series.js';
import type { MedoidOptions } from '../model/family.js';
import type { MetricSpec } from '../model/state.js';
import { eligibility } from './eligible.js';
import { type FuzzySolution, fuzzySolution, neighboursOf } from './fuzzy.js';
import { Refinement } from './refinement.js';
import { Runs, type Solution } from './runs.js';
import { scanClusters } from './scan.js';
import { drawRows, partOf, type Square, squareCapacity, squareOf } from './square.js';
import { bestSwaps, rowsNearest } from './starts.js';
import { Swaps } from './swaps.js';

/** The rows of a sample, at least and for each cluster, and those that a scan compares its candidates on. */
const SAMPLE = { least: 3000, perCluster: 10, scanned: 1500 };
/** The rows for each cluster that a sample has, whatever the limits. */
const FEWEST_PER_CLUSTER = 3;

function specOf({ data, settings }: FitContext, { metric, window }: MedoidOptions): MetricSpec {
  const { dataset, moments } = data;
  if (typeof metric === 'function') return { name: 'custom', distance: metric };
  if (metric === 'custom')
    throw optionError('metric', metric, "is 'custom', which stands for a function. Pass the function itself.");
  if (metric === 'gower') return gowerSpec(dataset, featureFactors(settings, dataset.stats));
  return metric === 'dtw' ? warpingSpec(dataset, moments, window) : { name: metric };
}

/** The complete rows at some positions: their values, and their positions among all rows. */
async function rowsAt(dataset: Dataset, positions: readonly number[]): Promise<{ row: number; values: number[] }[]> {
  const found: { row: number; values: number[] }[] = [];
  await readRowsAt(dataset, positions, (values, place, row) => {
    found[place] = { row, values: plainList(values) };
  });
  return found;
}

function crowdingWarnings(square: Square, { medoids, crowded }: Solution & Partial<FuzzySolution>): Warning[] {
  const neighbours = neighboursOf(square, medoids);
  const twin = neighbours.findIndex(({ distance }) => distance === 0);
  if (twin >= 0 && square.isWhole)
    return [
      clusterWarning(
        'coincident-centers',
        [twin, neighbours[twin].other],
        (own) => `No distance parts the medoids of clusters ${own.join(' and ')}. Ask for fewer clusters.`,
      ),
    ];
  const remedy = phrase`Pass a smaller ${optionName('m')}, or ${setting('m', 'auto')}.`;
  return crowded
    ? [
        clusterWarning(
          'coincident-centers',
          crowded,
          (own) => phrase`The fuzzifier has drawn the medoids of clusters ${own.join(' and ')} together. ${remedy}`,
        ),
      ]
    : [];
}

/** Without a fuzzifier, it is k-medoids. */
export async function searchMedoids(
  context: FitContext,
  options: MedoidOptions,
  fuzzifier: number | 'auto' | null,
): Promise<FitResult<MedoidOptions & { m: number }>> {
  const { data, settings, execution, warnings } = context;
  const { dataset, initialCenters, transform } = data;
  const metric = specOf(context, options);
  const pairs = Math.min(dataset.rows, SAMPLE.least) ** 2 + dataset.rows * SAMPLE.least;
  const measurer = await openMeasurer(metric, { dataset, hasGaps: dataset.hasMissing, pairs }, execution, warnings);
  context.defer(() => measurer.place.close());
  const random = createRandom(settings.seed);
  const weights = rowWeights(dataset);
  const capacity = Math.max(squareCapacity(measurer, execution), FEWEST_PER_CLUSTER * data.distinct.rows);
  const size =
    dataset.rows <= capacity ? capacity : Math.min(capacity, Math.max(SAMPLE.least, SAMPLE.perCluster * data.clusters));
  const given = initialCenters && (await rowsNearest(measurer, metric, dataset, initialCenters));
  const drawn = drawRows(weights, size, random, given ?? []);
  const { allows, isEligible } = await eligibility(metric, dataset, drawn.positions);
  const square = await squareOf(measurer, dataset, drawn);
  square.isEligible = square.isEligible.map((hasWeight, row) => hasWeight && isEligible[row]);
  if (metric.name === 'precomputed') warnings.push(...checkGiven(square, dataset));
  announceWarnings(context);

  context.enter(square.isWhole ? 'iterating' : 'searching');
  const runs = new Runs(settings, measurer.unit * dataset.weightUnit, execution.checkCancelled);
  const plan = { restarts: settings.restarts, spreads: settings.init !== 'random', random };
  const start = given?.map((position) => square.positions.indexOf(position));
  async function solve(own: Square, clusters: number): Promise<Solution & Partial<FuzzySolution>> {
    const hard = await (start ? runs.iterate(new Swaps(own, start)) : bestSwaps(own, clusters, plan, runs));
    return fuzzifier === null ? hard : fuzzySolution(own, hard, start ?? hard.medoids, fuzzifier, runs);
  }
  const part =
    settings.clusters === 'auto'
      ? partOf(square, Math.max(SAMPLE.scanned, FEWEST_PER_CLUSTER * data.distinct.rows), random)
      : null;
  const scanned = part && (await scanClusters(context, part, runs.unit, (clusters) => solve(part, clusters)));
  const found = await solve(square, scanned?.clusters ?? (settings.clusters as number));
  const { m } = found;

  let final: Solution = { ...found, medoids: found.medoids.map((medoid) => square.positions[medoid]) };
  if (!square.isWhole) {
    context.enter('iterating');
    // Only a swap can bring a medoid to a cluster that the sample has missed.
    for (const own of m === undefined ? [null] : given ? [m] : [null, m])
      final = await runs.iterate(await Refinement.from({ measurer, dataset, random, allows }, final.medoids, own));
  }

  const rows = await rowsAt(dataset, final.medoids);
  const positions = rows.map(({ row }) => row);
  const restored = (values: number[]): number[] =>
    transform && !values.some(Number.isNaN) ? transform.restore(values) : values;
  return {
    ...final,
    objective: runs.unit * final.objective,
    stored: {
      centers: rows.map(({ values }) => restored(values)),
      frame: dataset.frame,
      state: { metric: [], scalars: [], medoids: { metric, positions } },
    },
    params: { metric: metric.name, ...(m && { m }) },
    details: { medoids: positions, ...(scanned && { scan: scanned.scan }) },
    warnings: [
      ...convergenceWarnings(final, settings),
      ...crowdingWarnings(square, found),
      ...(scanned?.warnings ?? []),
    ],
  };
}
