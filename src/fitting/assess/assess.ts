/** Whether a model's clusters are real: a verdict on all of them, and the stability of each. */

import type { Category, Data } from '../../data/matrix.js';
import type { Execution, ExecutionOptions } from '../../engine/select.js';
import { InputError } from '../../errors.js';
import { createRandom } from '../../math/random.js';
import { algorithmOf } from '../../model/create.js';
import { weightsOf } from '../../model/features.js';
import { type ModelInput, withRowsOf } from '../../model/input.js';
import type { Model } from '../../model/model.js';
import { RUN_OPTIONS, type RunOptions, SEED, WEIGHTS } from '../../model/options.js';
import { type OptionSpecs, resolveOptions, wholeNumber } from '../../option-spec.js';
import type { Algorithm } from '../algorithm.js';
import type { Structure } from './comparison.js';
import { stabilityOf } from './stability.js';
import { structureOf } from './structure.js';

/** The options of `assess`. */
export interface AssessOptions extends RunOptions {
  /**
   * The most bootstrap refits. They end sooner once each stability is known well. With 0 there are none. Default 400.
   */
  repeats?: number;
  /** The rows that the verdict is taken from. Default: 300 to 2,000, by the data's width, or more for many clusters. */
  sampleSize?: number;
  /** The seed of all random choices. Default 0. */
  seed?: number;
  /** A weight for each row. Give those of the fit. */
  weights?: ArrayLike<number>;
}

/** What `assess` gives. */
export interface Assessment {
  /** Whether the rows have clusters at all. */
  structure: Structure;
  /**
   * Each cluster's mean Jaccard coefficient with its best match in the refits: under 0.6 it is not to be trusted, and
   * above 0.85 it is very stable. Null for a cluster that no refit had a row of.
   */
  stability: (number | null)[];
}

export function assessOptions(): OptionSpecs<AssessOptions> {
  return {
    ...RUN_OPTIONS,
    repeats: { help: 'the most bootstrap refits', default: 400, ...wholeNumber(0) },
    sampleSize: { help: 'the rows that the verdict is taken from (default: by the data)', ...wholeNumber(20) },
    seed: SEED,
    weights: WEIGHTS,
  };
}

const SILHOUETTE_ROWS = 1000;

/** Where there is no test, the mean silhouette is a rough guide (Kaufman and Rousseeuw 1990). */
function withSilhouette(structure: Structure, silhouette: number | null | undefined): Structure {
  if (typeof silhouette !== 'number') return structure;
  const word =
    silhouette > 0.7 ? 'a strong' : silhouette > 0.5 ? 'a reasonable' : silhouette > 0.25 ? 'a weak' : 'no substantial';
  return {
    ...structure,
    reason: `${structure.reason} The silhouette of ${silhouette.toFixed(2)} suggests ${word} structure.`,
  };
}

/** Tells whether a model's clusters are real, from the rows that it was fitted to. */
export async function assess(model: Model<Category>, data: Data, options: AssessOptions = {}): Promise<Assessment> {
  const algorithm = algorithmOf(model, 'assess') as Algorithm;
  const settings = resolveOptions<ExecutionOptions & AssessOptions & { repeats: number; seed: number }>(
    'assess',
    assessOptions(),
    options,
  );
  async function use(input: ModelInput): Promise<Assessment> {
    const { dataset, place } = input;
    if (!(dataset.totalWeight > 0)) throw new InputError('no-rows', 'The data has no complete row with weight.');
    const { backend = 'auto', device } = place;
    const execution: Execution = { ...settings, backend, device, checkCancelled: dataset.checkCancelled };
    const tested = await structureOf(
      { algorithm, params: model.params, stored: input.predictor, sizes: model.sizes, dataset },
      execution,
      settings,
    );
    const isUntested = tested.verdict === null && model.clusters > 1;
    const compared =
      isUntested &&
      (await algorithm.representation.compareRows?.(
        input.predictor,
        dataset,
        execution,
        SILHOUETTE_ROWS,
        createRandom(settings.seed),
      ));
    const structure = compared ? withSilhouette(tested, compared.indices().silhouette) : tested;
    if (settings.repeats === 0) return { structure, stability: model.sizes.map(() => null) };
    return { structure, stability: await stabilityOf(algorithm, model as Model, input, execution, settings) };
  }
  return withRowsOf(algorithm, model as Model, data, { ...options, weights: weightsOf(data, options) }, use);
}
