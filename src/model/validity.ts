import type { Category, Data, Matrix } from '../data/matrix.js';
import { budgetOf } from '../data/memory.js';
import type { Sample } from '../data/points.js';
import { constantsOf, type Prototypes } from '../engine/passes.js';
import type { ExecutionOptions } from '../engine/select.js';
import { InputError } from '../errors.js';
import { createRandom } from '../math/random.js';
import { computeIndices, computeVolumes, INDEX_GROUPS, type IndexName, type Indices } from '../metrics/compute.js';
import { DENSE_GEOMETRY } from '../metrics/geometry.js';
import type { Partition, PartitionedRows } from '../metrics/indices.js';
import { listOf, type OptionSpecs, oneOf, resolveOptions, wholeNumber } from '../option-spec.js';
import { datasetOf } from '../rows/host-points.js';
import { labelRows, type RowLabels } from '../rows/labelling.js';
import type { MeasuredRows } from '../rows/rows.js';
import { drawUniform } from '../rows/sample.js';
import { algorithmOf } from './create.js';
import { withRowsOf } from './input.js';
import type { Model } from './model.js';
import { RUN_OPTIONS, type RunOptions, SEED, WEIGHTS } from './options.js';
import { restorePrototypes } from './stored.js';
import { StoredPartition } from './stored-partition.js';

/** The options of `validity`. */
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

export function validityOptions(): OptionSpecs<ValidityOptions> {
  return {
    ...RUN_OPTIONS,
    indices: { help: 'the indices to compute', ...listOf(oneOf(...Object.values(INDEX_GROUPS).flat())) },
    sampleSize: { help: 'the most rows in a silhouette', default: 20000, ...wholeNumber(2) },
    seed: SEED,
    weights: WEIGHTS,
  };
}

/** The rows with each missing value filled from the center of their largest membership. */
function completed({ sample, memberships }: PartitionedRows, { clusters, centers }: Prototypes): Sample {
  const { rows, features } = sample;
  const values = sample.values.slice();
  for (let row = 0; row < rows; row++) {
    let best = 0;
    for (let i = 1; i < clusters; i++)
      if (memberships[row * clusters + i] > memberships[row * clusters + best]) best = i;
    for (let j = 0, at = row * features; j < features; j++, at++)
      if (Number.isNaN(values[at])) values[at] = centers[best * features + j];
  }
  return { ...sample, values };
}

/** How well a model's clusters fit some rows, without known classes. Distances are those of the scaled rows. */
export async function validity(model: Model<Category>, data: Data, options: ValidityOptions = {}): Promise<Indices> {
  const algorithm = algorithmOf(model, 'validity');
  const settings = resolveOptions<ExecutionOptions & ValidityOptions & { sampleSize: number; seed: number }>(
    'validity',
    validityOptions(),
    options,
  );
  return withRowsOf(algorithm, model as Model, data, options, async (input) => {
    const { dataset, predictor } = input;
    if (!(dataset.totalWeight > 0)) throw new InputError('no-rows', 'The data has no complete row with weight.');
    const { backend = 'auto', device } = input.place;
    const execution = { ...settings, backend, device, checkCancelled: dataset.checkCancelled };
    const coordinates = algorithm.representation.coordinates?.(predictor);
    const { volume: _, ...others } = INDEX_GROUPS;
    const wanted =
      settings.indices ??
      Object.values(dataset.features > VOLUME_FEATURES || coordinates ? others : INDEX_GROUPS).flat();
    const { compareRows } = algorithm.representation;
    if (compareRows) {
      const compared = await compareRows(
        predictor,
        dataset,
        execution,
        settings.sampleSize,
        createRandom(settings.seed),
      );
      const own = compared.indices();
      return Object.fromEntries(wanted.map((name) => [name, own[name] ?? null]));
    }
    // The rows of a precomputed kernel are no coordinates, so only its memberships can be judged.
    const hasPlaces = !algorithm.representation.inputFormat?.({ ...model.params }, model.state).square;
    const label = async (rows: MeasuredRows): Promise<RowLabels> => {
      const labeller = await algorithm.representation.labeller(predictor, rows, execution, []);
      return labelRows(labeller, rows, predictor, {
        soft: true,
        outlierThreshold: model.params.outlierThreshold,
      }).finally(() => labeller.close());
    };
    if (dataset.source.traits.isSparse) {
      const { sparseIndices } = await import('./sparse-validity.js');
      return sparseIndices(wanted, input, label, execution, settings);
    }
    const stored = new StoredPartition(dataset, model.clusters, label, budgetOf(settings.memoryLimit).parsed);
    const prototypes = coordinates?.centers ?? restorePrototypes(predictor, predictor.transform);
    const inCoordinates = (rows: PartitionedRows): PartitionedRows => ({
      ...rows,
      sample: dataset.hasMissing ? completed(rows, prototypes) : (coordinates?.of(rows.sample) ?? rows.sample),
    });
    const partition: Partition = {
      geometry: DENSE_GEOMETRY,
      prototypes,
      m: constantsOf(predictor.recipe.rule).m,
      unitWeight: 1 / dataset.weightUnit,
      async *chunks(): AsyncIterable<PartitionedRows> {
        for await (const rows of stored.chunks(
          Math.ceil(CHUNK_CELLS / Math.max(dataset.features, dataset.categories, model.clusters)),
        ))
          yield inCoordinates(rows);
      },
    };
    const forPairs = async (): Promise<PartitionedRows> => {
      if (dataset.rows <= settings.sampleSize)
        for await (const rows of stored.chunks(dataset.rows)) return inCoordinates(rows);
      const sample = await drawUniform(dataset, settings.sampleSize, createRandom(settings.seed));
      const { labels, memberships } = await label(
        await datasetOf({ ...sample, hasMissing: dataset.hasMissing }, dataset.checkCancelled, dataset.categories),
      );
      return inCoordinates({ sample, labels, memberships: memberships as Matrix['data'] });
    };
    const defined = wanted.filter((name) => hasPlaces || /^(partition|typicality)(Coefficient|Entropy)$/.test(name));
    try {
      return {
        ...Object.fromEntries(wanted.map((name) => [name, null])),
        ...(await computeIndices(defined, partition, forPairs, execution)),
        ...(await computeVolumes(defined, partition, model.frame.unit)),
      };
    } finally {
      stored.close();
    }
  });
}
