import { datasetOf } from '../backends/host-rows.js';
import type { Category, Data } from '../data/matrix.js';
import { inChunks, type Sample } from '../data/points.js';
import { constantsOf } from '../engine/passes.js';
import { drawUniform } from '../engine/sample.js';
import type { ExecutionOptions } from '../engine/select.js';
import { InputError } from '../errors.js';
import { createRandom } from '../math/random.js';
import { computeIndices, INDEX_GROUPS, type IndexName, type Indices } from '../metrics/compute.js';
import type { Partition, PartitionedRows } from '../metrics/indices.js';
import { listOf, type OptionSpecs, oneOf, resolveOptions, wholeNumber } from '../option-spec.js';
import { algorithmOf } from './create.js';
import { partitionBy } from './labelling.js';
import type { Model } from './model.js';
import { RUN_OPTIONS, type RunOptions, SEED, WEIGHTS } from './options.js';
import { readForModel } from './predict.js';
import { restorePrototypes } from './stored.js';

export interface ValidityOptions extends RunOptions {
  /**
   * The indices to compute. Default: all, but for the two that need a covariance per cluster when there are more than
   * 32 features.
   */
  indices?: readonly IndexName[];
  /** The silhouettes are exact up to this many rows, and taken on a sample of this size above. Default 20,000. */
  sampleSize?: number;
  /** The seed of the silhouettes' sample. Default 0. */
  seed?: number;
  /** A weight for each row. */
  weights?: ArrayLike<number>;
}

const VOLUME_FEATURES = 32;
/** The most values of rows, or of memberships, in memory at once. */
const CHUNK_CELLS = 2 ** 20;

function validityOptions(): OptionSpecs<ValidityOptions> {
  return {
    ...RUN_OPTIONS,
    indices: { help: 'the indices to compute', ...listOf(oneOf(...Object.values(INDEX_GROUPS).flat())) },
    sampleSize: { help: 'the most rows in a silhouette', default: 20000, ...wholeNumber(2) },
    seed: SEED,
    weights: WEIGHTS,
  };
}

/** How well a model's clusters fit some rows, without known classes. Distances are Euclidean, on the scaled data. */
export async function validity(model: Model<Category>, data: Data, options: ValidityOptions = {}): Promise<Indices> {
  const algorithm = algorithmOf(model, 'validity');
  const settings = resolveOptions<ExecutionOptions & ValidityOptions & { sampleSize: number; seed: number }>(
    'validity',
    validityOptions(),
    options,
  );
  const { dataset, predictor } = await readForModel(algorithm, model as Model, data, options);
  if (!(dataset.totalWeight > 0)) throw new InputError('no-rows', 'The data has no complete row with weight.');
  const execution = { ...settings, checkCancelled: dataset.checkCancelled };
  const coordinates = algorithm.representation.coordinates?.(predictor);
  const width = Math.max(dataset.features, dataset.categories);
  const partitioned = async (sample: Sample): Promise<PartitionedRows> => {
    const labeller = await algorithm.representation.labeller(
      predictor,
      await datasetOf(sample, execution.checkCancelled, dataset.categories),
      execution,
      [],
    );
    return partitionBy(labeller, coordinates?.of(sample) ?? sample, predictor, model.params.outlierThreshold);
  };
  const partition: Partition = {
    prototypes: coordinates?.centers ?? restorePrototypes(predictor, predictor.embedding),
    m: constantsOf(predictor.recipe.rule).m,
    unitWeight: 1 / dataset.weightUnit,
    async *chunks(): AsyncIterable<PartitionedRows> {
      const rows = Math.ceil(CHUNK_CELLS / Math.max(width, model.clusters));
      for await (const sample of inChunks(dataset, rows)) yield await partitioned(sample);
    },
  };
  const { volume: _, ...others } = INDEX_GROUPS;
  const wanted =
    settings.indices ?? Object.values(dataset.features > VOLUME_FEATURES || coordinates ? others : INDEX_GROUPS).flat();
  const forPairs = async (): Promise<PartitionedRows> =>
    partitioned(await drawUniform(dataset, settings.sampleSize, createRandom(settings.seed)));
  return computeIndices(wanted, partition, forPairs, model.frame.unit, execution);
}
