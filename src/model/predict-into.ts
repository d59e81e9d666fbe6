/** A prediction whose results stay on a GPU. */

import { loadBufferOutput } from '../backends/open.js';
import type { Data } from '../data/matrix.js';
import { skippedWarnings } from '../data/stats/measure.js';
import { RULES } from '../engine/parts.js';
import { optionError, warning } from '../errors.js';
import { resolveOptions } from '../option-spec.js';
import { optionName, phrase } from '../phrase.js';
import { rowsOf } from '../rows/call.js';
import { labelRows } from '../rows/labelling.js';
import { withRowsOf } from './input.js';
import { openLabeller } from './labelling.js';
import type { BufferPrediction, Model } from './model.js';
import { PREDICT_OPTIONS, type PredictIntoOptions } from './options.js';
import type { ModelKind } from './representation.js';

export async function predictInto(
  algorithm: ModelKind,
  model: Model,
  data: Data,
  { into, ...options }: PredictIntoOptions,
): Promise<BufferPrediction> {
  const { top: _top, distances: _distances, ...specs } = PREDICT_OPTIONS;
  resolveOptions('predict with into', specs, options);
  const { labels, memberships, ...unknown } = into ?? {};
  if (!(labels || memberships) || Object.keys(unknown).length > 0)
    throw optionError('into', into, 'takes a GPUBuffer as labels, as memberships, or as each.');
  const device = options.device ?? rowsOf(data).traits.predictDefaults.place.device;
  if (!device) throw optionError('into', into, phrase`needs the ${optionName('device')} that its buffers belong to.`);
  const { checkOutputs, copyToBuffer } = await loadBufferOutput();
  return withRowsOf(algorithm, model, data, { ...options, device }, async (input) => {
    const { dataset, predictor, warnings } = input;
    const { rows, skipped } = dataset.stats;
    const { clusters } = model;
    await checkOutputs(device, into, rows, clusters);
    warnings.push(...skippedWarnings(dataset.stats));
    const outlierThreshold = RULES[predictor.recipe.rule.name].typical ? model.params.outlierThreshold : undefined;
    const labeller = dataset.rows > 0 ? await openLabeller(algorithm, model, input, { ...options, device }) : undefined;
    try {
      if (rows === 0 || (skipped.length === 0 && (await labeller?.assignToBuffers?.({ ...into, outlierThreshold }))))
        return { rows, clusters, warnings };
      const found =
        labeller && (await labelRows(labeller, dataset, predictor, { soft: !!memberships, outlierThreshold }));
      if (labels) await copyToBuffer(device, found?.labels ?? new Int32Array(rows).fill(-1), labels);
      const shares = found?.memberships;
      if (memberships)
        await copyToBuffer(device, shares ? new Float32Array(shares) : new Float32Array(rows * clusters), memberships);
      warnings.push(
        warning('cpu-labels', 'The results were put together on the host, and then copied to the buffers.'),
      );
      return { rows, clusters, warnings };
    } finally {
      await labeller?.close();
    }
  });
}
