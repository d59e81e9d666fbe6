/** Each metric's way to its distances. */

import { openPairs } from '../../../backends/open-for-work.js';
import type { Dataset } from '../../../data/dataset.js';
import { NO_CAP, type PairMetric, pairWork, type SumMetric } from '../../../engine/pairs.js';
import type { Execution } from '../../../engine/select.js';
import { isGpu } from '../../../engine/session.js';
import { type Warning, warning } from '../../../errors.js';
import type { Points } from '../../../math/arrays.js';
import type { DistanceFunction, MetricSpec } from '../model/state.js';
import { byFunction } from './custom.js';
import { fromMatrix } from './given.js';
import { gowerMetric, gowerPoints } from './gower.js';
import { amongSymmetric, type Measurer } from './measurer.js';
import { seriesPoints } from './series.js';

interface Request {
  dataset: Dataset;
  /** Whether any of the points lack values. */
  hasGaps: boolean;
  /** About how many distances will be taken. */
  pairs: number;
}

/** A metric as a back end takes it: what it computes, from which points, and in what unit. */
interface Computation {
  metric: PairMetric;
  prepare(points: Points): Points;
  unit: number;
}

/** The sums of two usual rows in working coordinates, whose spread is near 1. */
const USUAL_SQUARES = 2;

function computationOf(
  spec: MetricSpec,
  { dataset: { frame, features }, hasGaps }: Request,
  warnings: Warning[],
): Computation {
  if (spec.name === 'gower')
    return { metric: gowerMetric(spec), prepare: (points) => gowerPoints(spec, frame, points), unit: 1 };
  if (spec.name === 'dtw')
    return {
      metric: { name: 'dtw', band: spec.band },
      prepare: (points) => seriesPoints(spec, points, warnings),
      unit: frame.unit * spec.spread,
    };
  const name: SumMetric['name'] = spec.name === 'euclidean' || spec.name === 'manhattan' ? spec.name : 'squared';
  const each = (value: number): number[] => new Array(features).fill(value);
  const unknown = name === 'manhattan' ? Math.sqrt(USUAL_SQUARES * features) : USUAL_SQUARES;
  return {
    metric: { name, gaps: hasGaps ? { weights: each(1), caps: each(NO_CAP), unknown } : null },
    prepare: (points) => points,
    // Between two rows of length 1, half the squared distance is 1 − cos.
    unit: name === 'squared' ? frame.unit ** 2 / 2 : frame.unit,
  };
}

async function onBackend(
  spec: MetricSpec,
  request: Request,
  execution: Execution,
  warnings: Warning[],
): Promise<Measurer> {
  const { metric, prepare, unit } = computationOf(spec, request, warnings);
  const work = pairWork(metric, request.dataset.features);
  const place = await openPairs(request.pairs * work, execution.checkCancelled, execution, warnings);
  let latest: { given: Points; prepared: Points } | undefined;
  const measurer: Measurer = {
    place,
    unit,
    pairWork: work,
    between(rows, { points }, count) {
      if (latest?.given !== points) latest = { given: points, prepared: prepare(points) };
      const pairs = { metric, rows: prepare(rows), targets: latest.prepared, count };
      return place.attempt((backend) => backend.compare(pairs));
    },
    among: (...given) => amongSymmetric(measurer, ...given),
  };
  return measurer;
}

/** The place of distances that the host looks up or computes. It warns if a GPU was asked for. */
function onHost(reason: string, { backend, device }: Execution, warnings: Warning[]): Measurer['place'] {
  const wantsGpu = device !== undefined || (backend !== 'auto' && isGpu(backend));
  if (wantsGpu && !warnings.some(({ message }) => message === reason)) warnings.push(warning('cpu-updates', reason));
  return { backend: 'reference', reason, epsilon: Number.EPSILON, close: async () => {} };
}

export async function openMeasurer(
  spec: MetricSpec,
  request: Request,
  execution: Execution,
  warnings: Warning[],
): Promise<Measurer> {
  const { frame } = request.dataset;
  if (spec.name === 'precomputed')
    return fromMatrix(frame, onHost('Given distances are only looked up, which the host does.', execution, warnings));
  if (spec.name === 'custom')
    return byFunction(
      spec.distance as DistanceFunction,
      frame,
      onHost('A function of two rows runs on the host.', execution, warnings),
    );
  return onBackend(spec, request, execution, warnings);
}
