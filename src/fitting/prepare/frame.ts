/** The frame of a fit, from its options `scale` and `columnWeights`. */

import type { Frame } from '../../data/frame.js';
import type { DataStats } from '../../data/stats/stats.js';
import { featuresOfColumn } from '../../data/transforms/log.js';
import { fitFrame, type Moments, type Scaling } from '../../data/transforms/scaling.js';
import { optionError } from '../../errors.js';
import { createRandom } from '../../math/random.js';
import type { MeasuredRows } from '../../rows/rows.js';
import { drawUniform } from '../../rows/sample.js';
import { count } from '../../text.js';
import type { Settings } from '../options/common.js';

/** The option `columnWeights`, as a factor for each feature. */
export function featureFactors({ columnWeights = {} }: Settings, { schema, features }: DataStats): readonly number[] {
  if (Array.isArray(columnWeights)) {
    if (columnWeights.length === features) return columnWeights;
    const fault = `has ${count(columnWeights.length, 'value')}. Give one for each of ${count(features, 'feature')}.`;
    throw optionError('columnWeights', columnWeights, fault);
  }
  const factors = new Array(features).fill(1);
  for (const [name, weight] of Object.entries(columnWeights))
    for (const col of featuresOfColumn(name, schema.names)) factors[col] = weight;
  return factors;
}

/** Chooses a frame for some rows, and gives their moments in it. */
export function frameOf(rows: MeasuredRows, scaling: Scaling): Promise<[Frame, Moments]> {
  return fitFrame(rows.stats, scaling, {
    async moments(rough) {
      const sums = await rows.source.sumMoments(rows.inFrame(rough));
      return sums.map((own) => own.map((total) => total / rows.totalWeight));
    },
    async quartiles(rough) {
      const { columnQuantiles, quartileRows } = await import('../../rows/quartiles.js');
      const sample = await drawUniform(rows.inFrame(rough), quartileRows(rows.features), createRandom(0));
      return rough.offset.map((_, col) => columnQuantiles(sample, col, [0.25, 0.5, 0.75], rows.weightUnit));
    },
  });
}
