/** How far outliers depend on the sample (Filippone et al. 2010, table II). */

import { gather, isComplete } from '../../../data/gather.js';
import type { Data, Matrix } from '../../../data/matrix.js';
import { pickColumns } from '../../../data/sources/input.js';
import { openReader } from '../../../data/sources/reading.js';
import { measure } from '../../../data/stats/measure.js';
import { pickRows } from '../../../data/subsets.js';
import { InputError } from '../../../errors.js';
import type { CommonOptions } from '../../../fitting/options/common.js';
import { resolveSettings } from '../../../fitting/options/settings.js';
import { sum } from '../../../math/arrays.js';
import { createRandom, shuffled } from '../../../math/random.js';
import { resolveOptions, wholeNumber } from '../../../option-spec.js';
import { createCancellationCheck } from '../../../platform/cancellation.js';
import { count } from '../../../text.js';
import { definitionOf } from '../../define.js';
import { checkSquare } from '../kernels/square.js';
import { oneClassPcm } from '../one-class-pcm.js';
import type { OneClassOptions } from '../regions/options.js';

/** The options of `outlierStability`, which include those of `oneClassPcm`. */
export interface StabilityOptions extends Omit<CommonOptions, 'checkpoint'>, Partial<OneClassOptions> {
  /** How many times to split the rows into random halves. Default 20. */
  repeats?: number;
}

/**
 * How well the outliers of two halves agree, as Jaccard coefficients: 1 if they are the same, and 0 if they have no
 * row in common.
 */
export interface Stability {
  /** The mean Jaccard coefficient of the splits. */
  mean: number;
  /** The median Jaccard coefficient of the splits. */
  median: number;
  /** The Jaccard coefficient of each split. */
  scores: number[];
}

/**
 * Splits the rows into random halves, and compares the outliers that `one-class-pcm` finds in the second with those
 * that its model of the first predicts there.
 */
export async function outlierStability(data: Data, options: StabilityOptions = {}): Promise<Stability> {
  const { repeats: given, features, weights, ...others } = options ?? {};
  const specs = { repeats: { help: 'how many random splits', default: 20, ...wholeNumber(1) } };
  const { repeats } = resolveOptions<{ repeats: number }>('outlierStability', specs, { repeats: given });
  const { seed, missing, signal } = resolveSettings(definitionOf(oneClassPcm), { ...others, features, weights });
  const square = others.kernel === 'precomputed';
  const reader = await openReader(data, { features, square, transforms: [], fixed: null });
  const { stats } = await measure(reader, {
    weights: weights ?? null,
    missing,
    checkCancelled: createCancellationCheck(signal),
  });
  if (square) checkSquare(stats);
  const { rows, features: cols } = stats;
  let values: Float64Array = new Float64Array(0);
  for await (const whole of gather(reader.chunks(), rows)) values = whole.data as Float64Array;
  const complete = Array.from({ length: rows }, (_, row) => row).filter((row) =>
    isComplete({ data: values, rows, cols }, row),
  );
  if (complete.length < 4) {
    throw new InputError(
      'no-rows',
      `The data has ${count(complete.length, 'complete row')}, too few to split. Give 4 or more.`,
    );
  }

  const part = (picks: number[], fitted: number[]): Matrix => {
    const matrix = { data: pickRows({ rows, features: cols, values }, picks).values, rows: picks.length, cols };
    return square ? pickColumns(matrix, fitted) : matrix;
  };
  const fitTo = (picks: number[]): ReturnType<typeof oneClassPcm> =>
    oneClassPcm(part(picks, picks), {
      ...others,
      checkpoint: undefined,
      weights: weights && picks.map((row) => weights[row]),
    });
  const random = createRandom(seed);
  const scores: number[] = [];
  while (scores.length < repeats) {
    const first = shuffled(complete, random);
    const second = first.splice(first.length >> 1);
    const diagonal = square ? second.map((row) => values[row * cols + row]) : undefined;
    const predicted = await (await fitTo(first)).predict(part(second, first), {
      device: others.device,
      signal,
      diagonal,
    });
    const { labels } = await fitTo(second);
    const weigh = (votes: number): number =>
      sum(
        second.map((row, at) =>
          Number(labels[at] < 0) + Number(predicted.labels[at] < 0) >= votes ? (weights?.[row] ?? 1) : 0,
        ),
      );
    scores.push(weigh(1) > 0 ? weigh(2) / weigh(1) : 1);
  }
  const sorted = scores.toSorted((a, b) => a - b);
  return { mean: sum(scores) / repeats, median: (sorted[(repeats - 1) >> 1] + sorted[repeats >> 1]) / 2, scores };
}
