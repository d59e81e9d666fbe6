// It runs in a page too, so it does without the test runner.

import { findAlgorithm } from '../../src/algorithms/registry.js';
import { runFit } from '../../src/fitting/fit.js';
import { blobs, largestDifference, spreadOf } from './data.js';

/** The reference's answers. They take longer than those of any back end, so each serves all that are asked the same. */
const answers = new Map();

async function answerOf(algorithm, data, settings, key) {
  if (!answers.has(key)) {
    const model = await runFit(algorithm, data, { ...settings, backend: 'reference' });
    answers.set(key, [model, await model.predict(data)]);
  }
  return answers.get(key);
}

/** Against the reference back end: from the same start, after 20 iterations. Gives what is past its bound. */
export async function parityFaults(
  { name, options: own, adapt },
  [rows, features, clusters],
  where,
  options = {},
  tuning = {},
) {
  const algorithm = findAlgorithm(name);
  const data = adapt(blobs(rows, features > algorithm.maxFeatures ? 5 : features, clusters, { noise: 0.4 }).data);
  // The option is true, or the unit of the weights.
  const weights = options.weights ? data.map((_, row) => options.weights * (0.5 + (row % 3))) : undefined;
  const settings = { init: data.slice(0, clusters), tolerance: 0, maxIterations: 20, ...own, ...options, weights };
  const key = JSON.stringify([name, own, rows, data.slice(0, clusters), options]);
  const [expected, theirs] = await answerOf(algorithm, data, settings, key);
  const model = await runFit(algorithm, data, { ...settings, ...where }, { tuning });
  const faults = [];
  const bound = (what, difference, most) => difference <= most || faults.push(`${what}: ${difference} > ${most}`);
  bound(
    'centers',
    largestDifference(model.centers, expected.centers),
    1e-4 * spreadOf(data.filter((row) => !row.some(Number.isNaN))),
  );
  bound('objective', Math.abs(model.objective - expected.objective), 1e-4 * Math.abs(expected.objective));
  const ours = await model.predict(data, where);
  bound('memberships', largestDifference(ours.memberships.data, theirs.memberships.data), 1e-3);
  bound('typicalities', largestDifference(ours.typicalities?.data ?? [], theirs.typicalities?.data ?? []), 1e-3);
  bound('feature weights', largestDifference(model.featureWeights ?? [], expected.featureWeights ?? []), 1e-3);
  bound('cluster weights', largestDifference(model.clusterWeights ?? [], expected.clusterWeights ?? []), 1e-3);
  bound('iterations', Math.abs(model.iterations - expected.iterations), settings.tolerance > 0 ? 2 : 0);
  // A label may differ only where the memberships' own tolerance reaches across a tie or the outlier threshold.
  for (const [row, label] of expected.labels.entries()) {
    if (label === model.labels[row]) continue;
    const of = ({ data }) => data.subarray(row * model.clusters, (row + 1) * model.clusters);
    const shares = of(theirs.memberships);
    const total = () => of(theirs.typicalities).reduce((sum, value) => sum + value);
    const margin =
      Math.min(label, model.labels[row]) < 0
        ? total() - expected.params.outlierThreshold
        : shares[label] - shares[model.labels[row]];
    bound('a label', Math.abs(margin), 1e-3);
  }
  bound('the back end', Number(model.backend !== (where.backend ?? 'webgpu')), 0);
  return faults;
}
