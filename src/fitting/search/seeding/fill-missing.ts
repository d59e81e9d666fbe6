/** Completes a sample whose rows lack values, so that the search for a start can treat them as points. */

import { openSession } from '../../../backends/open.js';
import type { Sample } from '../../../data/points.js';
import { PAIRWISE, pointPrototypes } from '../../../engine/passes.js';
import type { Execution } from '../../../engine/select.js';
import { datasetOf } from '../../../rows/host-points.js';
import { scannerFor } from '../../../rows/host-rows.js';

const MOST_DONORS = 512;
/** The least share of the rows that donors are chosen among. */
const DONOR_SHARE = 0.25;

/** Evenly spaced rows among the most complete ones, with the mean for what they lack. */
function donorsOf({ rows, features, values }: Sample, mean: Float64Array): Float64Array {
  const missing = new Int32Array(rows);
  for (let at = 0; at < values.length; at++) if (Number.isNaN(values[at])) missing[Math.floor(at / features)]++;
  const most = missing.toSorted()[Math.floor(DONOR_SHARE * rows)];
  const candidates = [...missing.keys()].filter((row) => missing[row] <= most);
  const count = Math.min(MOST_DONORS, candidates.length);
  return Float64Array.from({ length: count * features }, (_, at) => {
    const row = candidates[Math.floor((Math.floor(at / features) * candidates.length) / count)];
    const value = values[row * features + (at % features)];
    return Number.isNaN(value) ? mean[at % features] : value;
  });
}

/**
 * Fills each missing value from the nearest of some more complete rows, by partial distances.
 * The mean would put such rows between the clusters, where they could pass for clusters of their own.
 */
export async function fillMissing(sample: Sample, mean: Float64Array, execution: Execution): Promise<Sample> {
  const { rows, features, values } = sample;
  const { threads, checkCancelled } = execution;
  const donors = donorsOf(sample, mean);
  const count = donors.length / features;
  const place: Execution = {
    backend: execution.backend === 'reference' ? 'reference' : 'auto',
    threads,
    checkCancelled,
  };
  const dataset = await datasetOf({ ...sample, hasMissing: true }, checkCancelled, undefined, scannerFor(place));
  const session = await openSession(dataset, count, place, []);
  const labels = new Int32Array(rows);
  await session.assign(PAIRWISE, pointPrototypes(donors, count), { labels }).finally(() => session.close());
  const donated = (at: number): number => donors[labels[Math.floor(at / features)] * features + (at % features)];
  return { ...sample, values: values.map((value, at) => (Number.isNaN(value) ? donated(at) : value)) };
}
