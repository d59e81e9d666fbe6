/** The choice of the fuzzifier m, for FCM and for everything that starts from it. */

import type { Sample } from '../../data/points.js';
import type { Prototypes } from '../../engine/passes.js';
import type { Run } from '../../engine/scheduler.js';
import { optionError } from '../../errors.js';
import { squaredDistance } from '../../math/arrays.js';
import { createRandom } from '../../math/random.js';
import { above, either, type OptionSpec, oneOf } from '../../option-spec.js';
import { MAX_SCANNED_CLUSTERS, type Settings } from '../options/common.js';
import type { Seeder } from './seeding/seeder.js';
import type { Solver } from './solver.js';
import { coincidentPair } from './warnings.js';

export interface FuzzifierOptions {
  /** The fuzzifier, above 1. `'auto'`, the usual default, is 2 or less: whatever keeps the centers apart. */
  m: number | 'auto';
}

export const FUZZIFIER: OptionSpec = {
  help: 'the fuzzifier: the larger, the softer the memberships',
  default: 'auto',
  verify: checkFuzzifier,
  ...either(above(1), oneOf('auto')),
};

const MOST_HALVINGS = 5;
/**
 * The bits of range in a weight. A row that is equally far from c centers has the weight c⁻ᵐ in each, which must stay
 * above 2 to the minus this.
 */
const WEIGHT_BITS = 104;
/** The share of the least distance between a hard optimum's centers at which two fuzzy centers are falling together. */
const COLLAPSING = 0.5;
/** The rows × features × clusters from which a run ends as soon as that is seen. A cheaper one goes on, as they may part again. */
const COSTLY_SWEEP = 2 ** 24;
const POWER_STEPS = 60;
const POWER_CELLS = 2 ** 19;

/** λ of each seeder's sample. It does not depend on the number of clusters. */
const eigenvalues: WeakMap<Seeder, number> = new WeakMap();

/**
 * Runs with the given m, or chooses one. The grand mean attracts all centers once m ≥ b = 1 / (1 − 2λ), if λ < ½, where
 * λ is the largest eigenvalue of the mean of zzᵀ and z is a centered row of length 1.
 * So m starts halfway between 1 and b, at most at 2, and m − 1 is halved while centers still coincide.
 */
export async function withFuzzifier(
  solver: Solver,
  given: number | 'auto',
  attempt: (m: number) => Promise<Run>,
): Promise<{ run: Run; params: { m: number } }> {
  if (given !== 'auto') return { run: await attempt(given), params: { m: given } };
  const { seeder } = solver.space;
  if (!eigenvalues.has(seeder)) eigenvalues.set(seeder, await largestEigenvalue(await seeder.sample(), solver));
  const eigenvalue = eigenvalues.get(seeder) as number;
  const excess = eigenvalue > 0 && eigenvalue < 1 / 3 ? eigenvalue / (1 - 2 * eigenvalue) : 1;
  const tryHalved = async (halvings: number): Promise<{ run: Run; params: { m: number } }> => {
    const m = Number((1 + Number((excess / 2 ** halvings).toPrecision(3))).toFixed(10));
    return { run: await attempt(m), params: { m } };
  };
  const begun = solver.stage.guide?.halvings ?? 0;
  // On a sample, a run stops before centers that are falling together have met. So there it is enough that they are on their way.
  const isSearching = solver.stage.phase === 'searching' && solver.context.settings.init === 'kmeans++';
  const { rows, features } = solver.context.data.dataset;
  let first: Awaited<ReturnType<typeof tryHalved>> | undefined;
  for (let halvings = begun; halvings <= MOST_HALVINGS; halvings++) {
    const watch = isSearching ? collapseWatch(rows * features * solver.clusters >= COSTLY_SWEEP) : undefined;
    solver.isHopeless = watch?.isHopeless;
    const latest = await tryHalved(halvings).finally(() => {
      solver.isHopeless = undefined;
    });
    first ??= latest;
    if (watch?.hasCollapsed() || (await coincidentPair(latest.run, solver.space))) continue;
    solver.findings.halvings = halvings;
    return latest;
  }
  // What even a nearly hard partition cannot part, such as two equal starting centers, is no fault of m.
  return isSearching || !first ? tryHalved(begun) : first;
}

/** The least squared distance between two centers, if that is under `limit`, and otherwise `limit`. */
function closestPair({ clusters, centers }: Prototypes, limit: number): number {
  const features = centers.length / clusters;
  let least = limit;
  for (let i = 1; i < clusters; i++)
    for (let k = 0; k < i; k++) least = Math.min(least, squaredDistance(centers, i, centers, k, features, least));
  return least;
}

/** Watches the FCM runs of one attempt, each of which starts from a hard optimum. It has collapsed if any of them has. */
function collapseWatch(endsEarly: boolean): { isHopeless: NonNullable<Solver['isHopeless']>; hasCollapsed(): boolean } {
  const runs = new Map<Prototypes, { limit: number; hasCollapsed: boolean }>();
  return {
    isHopeless({ distance, rule }, start, now) {
      if (distance !== 'euclidean' || rule.name !== 'fuzzy' || start.clusters < 2) return false;
      const run = runs.get(start) ?? {
        limit: COLLAPSING ** 2 * closestPair(start, Number.POSITIVE_INFINITY),
        hasCollapsed: false,
      };
      // An extrapolation may overshoot once, and is then taken back.
      const before = run.hasCollapsed;
      run.hasCollapsed = closestPair(now, run.limit) < run.limit;
      runs.set(start, run);
      return endsEarly && before && run.hasCollapsed;
    },
    hasCollapsed: () => [...runs.values()].some((run) => run.hasCollapsed),
  };
}

function checkFuzzifier(name: string, m: unknown, settings: Settings): void {
  const clusters = settings.clusters === 'auto' ? (settings.maxClusters ?? MAX_SCANNED_CLUSTERS) : settings.clusters;
  const most = WEIGHT_BITS / Math.log2(Math.max(2, clusters));
  if (typeof m !== 'number' || m <= most) return;
  const reason = `With ${clusters} clusters it must be at most ${Math.floor(most)}, or the weights uᵐ vanish`;
  throw optionError(name, m, `is ${m}. ${reason}.`);
}

/** λ, the largest eigenvalue of the mean of zzᵀ. Power iteration needs no features × features matrix. */
async function largestEigenvalue({ rows, features, values, weights }: Sample, solver: Solver): Promise<number> {
  const { mean, spread } = solver.space.seeder.moments;
  const stride = Math.ceil((rows * features) / POWER_CELLS);
  const kept = Math.ceil(rows / stride);
  const directions = new Float64Array(kept * features);
  let total = 0;
  for (let row = 0; row < rows; row += stride) {
    const squared = squaredDistance(values, row, mean, 0, features);
    // A row on the mean has no direction but that of rounding.
    if (squared <= 1e-20 * spread ** 2) continue;
    total += weights[row];
    const factor = Math.sqrt(weights[row] / squared);
    for (let j = 0; j < features; j++)
      directions[(row / stride) * features + j] = (values[row * features + j] - mean[j]) * factor;
  }
  let vector: Float64Array = Float64Array.from({ length: features }, createRandom(1)).map((value) => value - 0.5);
  let eigenvalue = 0;
  for (let step = 0; step < POWER_STEPS && total > 0; step++) {
    const next = gramProduct(directions, vector);
    const length = Math.hypot(...next);
    const previous = eigenvalue;
    eigenvalue = length / Math.hypot(...vector) / total;
    if (!(eigenvalue > previous * (1 + 1e-6))) break;
    vector = next.map((value) => value / length);
    await solver.context.data.dataset.checkCancelled();
  }
  return eigenvalue;
}

/** The product ZᵀZ v. */
function gramProduct(matrix: Float64Array, vector: Float64Array): Float64Array {
  const features = vector.length;
  const product = new Float64Array(features);
  for (let at = 0; at < matrix.length; at += features) {
    let dot = 0;
    for (let j = 0; j < features; j++) dot += matrix[at + j] * vector[j];
    for (let j = 0; j < features; j++) product[j] += dot * matrix[at + j];
  }
  return product;
}

/** Options with the fuzzifier chosen. */
export type WithFuzzifier<Options> = Omit<Options, 'm'> & { m: number };
