/** How often each cluster comes back when the rows are drawn again (Hennig 2007). */

import { fromWorking } from '../../data/frame.js';
import type { Matrix } from '../../data/matrix.js';
import type { Sample } from '../../data/points.js';
import { allRows } from '../../data/subsets.js';
import type { Execution } from '../../engine/select.js';
import { InputError } from '../../errors.js';
import { sum } from '../../math/arrays.js';
import { createRandom, type Random } from '../../math/random.js';
import type { ModelInput } from '../../model/input.js';
import type { Model } from '../../model/model.js';
import type { SizeOptions } from '../../model/size-limits.js';
import { datasetOf } from '../../rows/host-points.js';
import { labelRows } from '../../rows/labelling.js';
import { drawUniform } from '../../rows/sample.js';
import type { Algorithm } from '../algorithm.js';
import { runFit } from '../fit.js';
import { limitsOf } from '../options/size-limits.js';
import { spreadOf } from './scores.js';
import type { RefitRows } from './sparse-refit.js';

const loadSparse = (): Promise<typeof import('./sparse-refit.js')> => import('./sparse-refit.js');

/** The rows that are refitted: at least, and for each cluster. */
const ROWS = { least: 20000, perCluster: 40 };
/** The same for a model that compares every pair of them. */
const COMPARED = { least: 1000, perCluster: 10 };

/** A stability is known after at least so many refits, once its standard error is this small. */
const KNOWN = { refits: 50, error: 0.012 };

/** The options whose work is done in the rows that are refitted, or that would tie a refit to the model's clusters. */
const DONE: readonly string[] = [
  'features',
  'text',
  'encode',
  'log',
  'columnWeights',
  'missingValues',
  'names',
  'order',
];

function refitOptions({ options, tags }: Algorithm, { params }: Model): Record<string, unknown> {
  const isTied = (name: string, value: unknown): boolean =>
    Array.isArray(value) && (name === 'init' || options[name]?.isPerCluster === true);
  const kept = Object.entries(params).filter(([name, value]) => !DONE.includes(name) && !isTied(name, value));
  return { ...Object.fromEntries(kept), scale: 'none', ...(tags.findsClusters && { clusters: undefined }) };
}

/** The limits on size for rows of another weight than the fit's, rounded outwards. */
function scaledLimits(algorithm: Algorithm, { params, state, sizes }: Model, weights: Float64Array): SizeOptions {
  const limits = limitsOf(algorithm, params);
  if (!limits) return {};
  // Limits that moved no row in the fit are left out.
  const share = state.limits && sum(weights) / state.limits.weight;
  const round = (value: number, outwards: (own: number) => number): number =>
    weights.every(Number.isInteger) ? outwards(value) : value;
  const scaled = (limit: SizeOptions['minClusterSize'], outwards: (own: number) => number): number[] | undefined =>
    share && limit
      ? sizes.map((_, i) => round(share * (typeof limit === 'number' ? limit : limit[i]), outwards))
      : undefined;
  const [minClusterSize, maxClusterSize] = limits.balanced
    ? []
    : [scaled(limits.minClusterSize, Math.floor), scaled(limits.maxClusterSize, Math.ceil)];
  return { minClusterSize, maxClusterSize, balanced: limits.balanced };
}

/** A sample as a fit takes it: scaled already, or under a metric in the data's own columns. */
function toMatrix({ rows, features, values }: Sample, { frame, transform }: ModelInput['predictor']): Matrix {
  if (!transform) return { data: values.map((value) => value * frame.unit), rows, cols: features };
  const restored = fromWorking(frame, values).map((row) => transform.restore(row));
  return { data: Float64Array.from(restored.flat()), rows, cols: restored[0].length };
}

async function drawRefit(
  { dataset, predictor }: Pick<ModelInput, 'dataset' | 'predictor'>,
  size: number,
  random: Random,
): Promise<RefitRows> {
  const sample = await (dataset.rows <= size ? allRows(dataset) : drawUniform(dataset, size, random));
  const own = await datasetOf(
    { ...sample, hasMissing: dataset.hasMissing },
    dataset.checkCancelled,
    dataset.categories,
  );
  return { rows: toMatrix(sample, predictor), weights: sample.weights, own };
}

/** The weights of the rows that come up in as many draws as there are rows. Each counts once, as in R's fpc. */
function drawWeights(weights: Float64Array, random: Random): Float64Array {
  const drawn = new Float64Array(weights.length);
  for (let draw = 0; draw < weights.length; draw++) {
    const row = Math.floor(random() * weights.length);
    drawn[row] = weights[row];
  }
  return drawn;
}

type Refit = Pick<Model, 'labels' | 'clusters'>;

/** Some rows with the model's labels, and the way to fit them afresh under other weights. */
interface Refitted {
  labels: Int32Array;
  weights: Float64Array;
  refit(weights: Float64Array): Promise<Refit | null>;
}

/** Each cluster's Jaccard coefficient with the most similar one of a refit. NaN if none of its rows has weight. */
function bestMatches(labels: Int32Array, clusters: number, refit: Refit, weights: Float64Array): Float64Array {
  const sizes = new Float64Array(clusters);
  const refitSizes = new Float64Array(refit.clusters);
  const shared = new Map<number, number>();
  for (let row = 0; row < labels.length; row++) {
    const own = labels[row];
    const other = refit.labels[row];
    if (own >= 0) sizes[own] += weights[row];
    if (other >= 0) refitSizes[other] += weights[row];
    const pair = other * clusters + own;
    if (own >= 0 && other >= 0 && weights[row] > 0) shared.set(pair, (shared.get(pair) ?? 0) + weights[row]);
  }
  const best = sizes.map((size) => (size > 0 ? 0 : Number.NaN));
  for (const [pair, both] of shared) {
    const own = pair % clusters;
    best[own] = Math.max(best[own], both / (sizes[own] + refitSizes[Math.floor(pair / clusters)] - both));
  }
  return best;
}

function isKnown(matches: readonly number[]): boolean {
  return !(spreadOf(Float64Array.from(matches)).deviation > KNOWN.error * Math.sqrt(matches.length));
}

type Place = Execution & { signal?: AbortSignal };

async function refittedRows(
  algorithm: Algorithm,
  model: Model,
  { dataset, predictor }: ModelInput,
  execution: Place,
  random: Random,
): Promise<Refitted> {
  const { clusters } = model;
  const { compareRows } = algorithm.representation;
  if (compareRows) {
    const compared = await compareRows(
      predictor,
      dataset,
      execution,
      Math.max(COMPARED.least, COMPARED.perCluster * clusters),
      random,
    );
    return {
      ...compared,
      refit: (weights) => compared.refit(weights).then((labels) => labels && { labels, clusters }),
    };
  }
  const size = Math.max(ROWS.least, ROWS.perCluster * clusters);
  const { rows, weights, own } = await (dataset.source.traits.isSparse
    ? (await loadSparse()).drawSparseRefit(dataset, size, random)
    : drawRefit({ dataset, predictor }, size, random));
  const labeller = await algorithm.representation.labeller(predictor, own, execution, []);
  const request = { soft: false, outlierThreshold: model.params.outlierThreshold };
  const { labels } = await labelRows(labeller, own, predictor, request).finally(() => labeller.close());
  const { backend, device, threads, signal } = execution;
  const missing = dataset.hasMissing ? 'keep' : 'skip';
  const options = { ...refitOptions(algorithm, model), missing, backend, device, threads, signal };
  // A row of a sample counts as one, whatever it stands for.
  const unit = dataset.rows <= size ? dataset.weightUnit : size / dataset.totalWeight;
  return {
    labels,
    weights: weights.map((weight) => weight * unit),
    refit: (weights) =>
      runFit(algorithm, rows, {
        ...options,
        ...scaledLimits(algorithm, model, weights),
        weights,
        seed: Math.floor(2 ** 32 * random()),
      }).catch(skipSmallDraw),
  };
}

/** The rows are read once. Each refit starts afresh, and has the draws of a bootstrap as their weights. */
export async function stabilityOf(
  algorithm: Algorithm,
  model: Model,
  input: ModelInput,
  execution: Place,
  { repeats, seed }: { repeats: number; seed: number },
): Promise<(number | null)[]> {
  const { clusters } = model;
  const random = createRandom(seed);
  const rows = await refittedRows(algorithm, model, input, execution, random);
  const { labels } = rows;
  const matches = model.sizes.map((): number[] => []);
  for (let repeat = 0; repeat < repeats && !(repeat >= KNOWN.refits && matches.every(isKnown)); repeat++) {
    const weights = drawWeights(rows.weights, random);
    const refit = await rows.refit(weights);
    for (const [cluster, match] of (refit ? bestMatches(labels, clusters, refit, weights) : []).entries())
      if (!Number.isNaN(match)) matches[cluster].push(match);
  }
  return matches.map((own) => (own.length > 0 ? sum(own) / own.length : null));
}

/** A draw from a small table may have too few different rows for a fit. */
function skipSmallDraw(error: unknown): null {
  if (error instanceof InputError && ['too-many-clusters', 'invalid-weights', 'missing-value'].includes(error.code))
    return null;
  throw error;
}
