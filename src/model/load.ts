import * as v from 'valibot';
import type { TransformSpec } from '../data/schema.js';
import { listTransforms } from '../data/transforms/list.js';
import { loggedColumns } from '../data/transforms/log.js';
import { BACKENDS } from '../engine/session.js';
import { InputError, messageOf } from '../errors.js';
import { CRITERIA, type Criterion } from '../metrics/criteria.js';
import { show } from '../text.js';
import { BINARY_VERSION } from './binary/npz.js';
import { fromNpz } from './binary/read-npz.js';
import { isZip } from './binary/unzip.js';
import { createModel } from './create.js';
import { predictorOf } from './input.js';
import type { SavedModel } from './model.js';
import { FORMAT_VERSION, type Model } from './model.js';
import { encodedWidth, modesOf } from './modes.js';
import type { Params } from './params.js';
import type { LoadModelOptions, ModelKind } from './representation.js';
import { fieldSchemas, parseSaved } from './schema.js';

type Saved = Omit<SavedModel, 'formatVersion'>;

function parseFields(saved: unknown): Saved {
  const { finite, positive, whole, table, owners, category, categories, encoding } = fieldSchemas();

  const schema = v.object({
    algorithm: v.string(),
    backend: v.picklist(BACKENDS),
    backendReason: v.optional(v.string()),
    features: v.nullable(v.array(v.string())),
    transforms: v.exactOptional(
      v.array(
        v.variant('name', [
          v.object({ name: v.literal('missing-values'), values: v.array(v.union([finite, v.string()])) }),
          v.object({ name: v.literal('text'), column: v.string(), idf: v.array(positive) }),
          v.object({ name: v.literal('encode'), columns: v.array(v.string()) }),
          v.object({ name: v.literal('log'), columns: v.union([v.literal(true), v.array(whole)]) }),
          v.object({ name: v.picklist(['cosine', 'correlation', 'geographic', 'hellinger']) }),
          v.object({ name: v.literal('kl'), smoothing: positive }),
          v.object({ name: v.literal('degrees'), bounds: v.picklist([1, 2]), weights: v.nullable(v.array(positive)) }),
        ]),
      ),
    ),
    clusters: whole,
    centers: v.array(v.array(v.union([category, v.nan()]))),
    medoids: v.exactOptional(v.array(whole)),
    state: v.object({
      metric: table,
      scalars: table,

      parts: v.exactOptional(v.object({ centers: table, clusters: owners })),
      categories: v.exactOptional(categories),
      encoding: v.exactOptional(encoding),
      extent: v.exactOptional(v.array(v.tuple([finite, finite, finite, finite]))),
      limits: v.exactOptional(
        v.object({
          prices: v.array(finite),
          border: v.object({ rows: v.array(whole), labels: v.array(whole), marks: v.array(finite) }),
          weight: positive,
        }),
      ),
    }),
    sizes: v.array(whole),
    outliers: whole,
    skipped: whole,
    featureWeights: v.exactOptional(v.union([v.array(finite), table])),
    covariances: v.exactOptional(v.array(table)),
    clusterWeights: v.exactOptional(v.array(finite)),
    shapes: v.exactOptional(
      v.array(v.looseObject({ type: v.string(), density: finite, center: v.array(finite), outline: table })),
    ),
    subclusters: v.exactOptional(whole),
    prices: v.exactOptional(v.array(finite)),
    priors: v.exactOptional(v.array(finite)),
    scan: v.exactOptional(
      v.object({
        criterion: v.picklist(Object.keys(CRITERIA) as Criterion[]),
        candidates: v.array(v.record(v.string(), v.nullable(finite))),
      }),
    ),
    iterations: whole,
    converged: v.boolean(),
    objective: finite,
    params: v.record(v.string(), v.unknown()),
    warnings: v.array(
      v.object({
        code: v.string(),
        message: v.string(),
        option: v.exactOptional(v.string()),
        row: v.exactOptional(whole),
        column: v.exactOptional(v.union([whole, v.string()])),
        value: v.exactOptional(v.unknown()),
      }),
    ),
    frame: v.object({ offset: v.pipe(v.array(finite), v.minLength(1)), scale: v.array(positive), unit: positive }),
  });
  return parseSaved(schema, saved) as unknown as Saved;
}

function checkPrototypes(algorithm: ModelKind, saved: Saved): void {
  const { centers, sizes, clusters, frame, features } = saved;
  if (centers.length !== clusters || sizes.length !== clusters)
    throw new Error(`it should have ${clusters} centers and sizes`);
  const predictor = predictorOf(algorithm, saved);
  const cols = (features ?? centers[0] ?? frame.offset).length;
  const width = predictor.transform?.width(cols) ?? cols;
  if (
    centers.some((center) => center.length !== cols) ||
    frame.offset.length !== width ||
    frame.scale.length !== width
  ) {
    throw new Error('its centers, features and frame differ in length');
  }
  const { encoding = [] } = saved.state;
  if (
    encodedWidth(encoding) > (features?.length ?? 0) ||
    encoding.some((own) => own.shares.length !== own.categories.length)
  )
    throw new Error('its categories do not suit its features');
  if (saved.transforms.some((spec) => spec.name === 'text' && spec.idf.length !== features?.length))
    throw new Error('its words and their weights differ in length');
  if (loggedColumns(saved.transforms, cols).some((col) => col >= cols))
    throw new Error('it takes the logarithm of no column');
  const isOdd = (value: unknown): boolean => typeof value !== 'number' || (Number.isNaN(value) && !saved.medoids);
  const odd = saved.state.categories ? -1 : centers.findIndex((center) => center.some(isOdd));
  if (odd >= 0) throw new Error(`centers.${odd}.${centers[odd].findIndex(isOdd)} is no number`);
  const { rows = [], labels = [] } = saved.state.limits?.border ?? {};
  if (labels.length !== rows.length || labels.some((label) => label >= clusters))
    throw new Error('its border rows do not suit its clusters');
  if (saved.state.categories && algorithm.tags.input !== 'categories') throw new Error('it should have no categories');
  algorithm.representation.check(predictor);
}

/** The transforms of a model from a release that did not list them. */
function transformsFromParams({ transform }: ModelKind, { params, state }: Saved): TransformSpec[] {
  const encode = state.encoding?.map(({ name }) => name);
  return listTransforms({ missingValues: params.missingValues, encode }, transform?.(params) ?? null);
}

/** Runs a check of a saved model, and refuses the model as damaged if that throws. */
function checked<Result>(check: () => Result): Result {
  try {
    return check();
  } catch (error) {
    throw new InputError(
      'invalid-model',
      `The saved model is damaged (${messageOf(error)}). Restore the file, or fit again.`,
    );
  }
}

function newerError(version: number, most: number): InputError {
  const message = `The model has format ${version}, but this release reads up to ${most}. Upgrade softmeans.`;
  return new InputError('newer-format', message);
}

function fieldsOfBytes(bytes: Uint8Array): object {
  const fields = isZip(bytes) ? checked(() => fromNpz(bytes)) : undefined;
  const version = fields?.binaryVersion;
  if (fields && version === BINARY_VERSION) return fields;
  if (typeof version === 'number' && version > BINARY_VERSION) throw newerError(version, BINARY_VERSION);
  throw new InputError(
    'invalid-model',
    'These bytes are not a saved model. Pass what toBytes gave, or the parsed JSON of a model.',
  );
}

/** Opens a model's parsed JSON or bytes. `find` gives an algorithm by its name; `checkParams` checks its options. */
export function restoreModel<Kind extends ModelKind>(
  given: unknown,
  find: (name: string) => Kind,
  checkParams: (algorithm: Kind, params: Params) => void,
  options: LoadModelOptions,
): Model {
  const isBytes = given instanceof Uint8Array || given instanceof ArrayBuffer;
  const saved = isBytes ? fieldsOfBytes(given instanceof ArrayBuffer ? new Uint8Array(given) : given) : given;
  const version = (saved as { formatVersion?: unknown } | null)?.formatVersion;
  if (typeof version === 'number' && version > FORMAT_VERSION) throw newerError(version, FORMAT_VERSION);
  if (version !== FORMAT_VERSION) {
    const message = `This is not a saved model: ${show(saved)} has no known formatVersion. Pass the parsed JSON of a model.`;
    throw new InputError('invalid-model', message);
  }
  const data = checked(() => parseFields(saved));
  const algorithm = find(data.algorithm);
  // A medoid is a row, and may lack values. JSON has null for those.
  if (data.medoids) data.centers = data.centers.map((center) => center.map((value) => value ?? Number.NaN));
  checked(() => {
    Object.assign(data.state, algorithm.representation.parseState?.((saved as Saved).state));
    checkParams(algorithm, data.params);
    data.transforms ??= transformsFromParams(algorithm, data);
    checkPrototypes(algorithm, data);
  });
  algorithm.representation.revive?.(data.state, options);
  const { names } = data.params;
  const { encoding } = data.state;
  const modes = encoding && { modes: data.centers.map((center) => modesOf(center, encoding)) };
  return createModel(algorithm, new Int32Array(0), { ...data, ...modes, ...(names && { names }) });
}
