import * as v from 'valibot';
import type { Algorithm } from '../algorithms/define.js';
import { MAX_DEGREE } from '../algorithms/kernel/kernels/options.js';
import { findAlgorithm } from '../algorithms/registry.js';
import type { Category } from '../data/matrix.js';
import { BACKENDS } from '../engine/session.js';
import { InputError, messageOf } from '../errors.js';
import { CRITERIA, type Criterion } from '../fitting/options.js';
import { resolveSettings } from '../fitting/settings.js';
import { show } from '../text.js';
import { createModel, FORMAT_VERSION, type Model } from './model.js';
import { predictorOf } from './predict.js';

type Saved = Omit<Model, 'labels' | 'predict' | 'toJSON'>;

function parseSaved(saved: unknown): Saved {
  const finite = v.pipe(v.number(), v.finite());
  const positive = v.pipe(finite, v.gtValue(0));
  const whole = v.pipe(v.number(), v.integer(), v.minValue(0));
  const table = v.array(v.array(finite));
  const categories = v.array(v.array(v.nullable(v.union([finite, v.string(), v.boolean()]))));
  const groups = v.array(v.pipe(v.number(), v.integer(), v.minValue(-1)));
  const schema = v.object({
    algorithm: v.string(),
    backend: v.picklist(BACKENDS),
    backendReason: v.optional(v.string()),
    features: v.nullable(v.array(v.string())),
    clusters: whole,
    centers: categories,
    state: v.object({
      metric: table,
      scalars: table,
      expansion: v.exactOptional(
        v.object({
          kernel: v.object({
            name: v.picklist(['gaussian', 'polynomial', 'precomputed']),
            rate: positive,
            offset: finite,
            degree: v.pipe(whole, v.minValue(1), v.maxValue(MAX_DEGREE)),
          }),
          points: table,
          coefficients: table,
          norms: v.array(finite),
          diagonal: v.exactOptional(v.array(finite)),
        }),
      ),
      regions: v.exactOptional(v.object({ points: table, clusters: groups })),
      parts: v.exactOptional(v.object({ centers: table, clusters: groups })),
      categories: v.exactOptional(categories),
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
    warnings: v.array(v.object({ code: v.string(), message: v.string() })),
    frame: v.object({ offset: v.pipe(v.array(finite), v.minLength(1)), scale: v.array(positive), unit: positive }),
  });
  const result = v.safeParse(schema, saved, { abortEarly: true });
  if (!result.success) throw damaged(`${v.getDotPath(result.issues[0])}: ${result.issues[0].message}`);
  return result.output as Saved;
}

function damaged(fault: string): InputError {
  return new InputError('invalid-model', `The saved model is damaged (${fault}). Restore the file, or fit again.`);
}

function checkParams(algorithm: Algorithm, { params }: Saved): void {
  // A search may find no cluster, though none can be asked for.
  resolveSettings(algorithm, algorithm.findsClusters ? { ...params, clusters: 'auto' } : params);
  for (const [name, spec] of Object.entries(algorithm.options)) {
    const unresolved = params[name] === 'auto' || (params[name] === undefined && spec.default !== undefined);
    if (unresolved) throw new Error(`params.${name} is ${show(params[name])}`);
  }
}

function checkPrototypes(algorithm: Algorithm, saved: Saved): void {
  const { centers, sizes, clusters, frame, features } = saved;
  if (centers.length !== clusters || sizes.length !== clusters)
    throw new Error(`it should have ${clusters} centers and sizes`);
  const predictor = predictorOf(algorithm, saved);
  const cols = (features ?? centers[0] ?? frame.offset).length;
  const width = predictor.embedding?.width(cols) ?? cols;
  if (
    centers.some((center) => center.length !== cols) ||
    frame.offset.length !== width ||
    frame.scale.length !== width
  ) {
    throw new Error('its centers, features and frame differ in length');
  }
  const odd = saved.state.categories ? -1 : centers.flat().findIndex((value) => typeof value !== 'number');
  if (odd >= 0) throw new Error(`centers.${Math.floor(odd / cols)}.${odd % cols} is no number`);
  if (saved.state.categories && !algorithm.representation.inputFormat?.(saved.params).codebook)
    throw new Error('it should have no categories');
  algorithm.representation.check(predictor);
}

/** Opens what `JSON.stringify(model)` wrote, once parsed. The result predicts as the original does. */
export function loadModel<Value extends Category = number>(saved: unknown): Model<Value> {
  const version = (saved as { formatVersion?: unknown } | null)?.formatVersion;
  if (version !== FORMAT_VERSION) {
    const newer = typeof version === 'number' && version > FORMAT_VERSION;
    const message = newer
      ? `The model has format ${version}, but this release reads up to ${FORMAT_VERSION}. Upgrade softmeans.`
      : `This is not a saved model: ${show(saved)} has no known formatVersion. Pass the parsed JSON of a model.`;
    throw new InputError(newer ? 'newer-format' : 'invalid-model', message);
  }
  const data = parseSaved(saved);
  const algorithm = findAlgorithm(data.algorithm);
  try {
    checkParams(algorithm, data);
    checkPrototypes(algorithm, data);
  } catch (error) {
    throw damaged(messageOf(error));
  }
  return createModel(algorithm, new Int32Array(0), data) as unknown as Model<Value>;
}
