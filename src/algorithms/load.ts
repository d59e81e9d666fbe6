import * as v from 'valibot';
import { REACH, toWorking } from '../data/frame.js';
import { InputError, messageOf } from '../errors.js';
import { show } from '../text.js';
import { optionsOf, resolveSettings } from './fit.js';
import { createModel, FORMAT_VERSION, type Model, type Params } from './model.js';
import { findAlgorithm } from './registry.js';

function parseSaved(saved: unknown): Omit<Model, 'labels' | 'predict' | 'toJSON'> {
  const finite = v.pipe(v.number(), v.finite());
  const positive = v.pipe(finite, v.gtValue(0));
  const whole = v.pipe(v.number(), v.integer(), v.minValue(0));
  const schema = v.object({
    algorithm: v.string(),
    backend: v.picklist(['webgpu', 'simd', 'reference']),
    features: v.nullable(v.array(v.string())),
    clusters: v.pipe(whole, v.minValue(1)),
    centers: v.array(v.array(finite)),
    sizes: v.array(whole),
    iterations: whole,
    converged: v.boolean(),
    objective: finite,
    params: v.record(v.string(), v.unknown()),
    warnings: v.array(v.object({ code: v.string(), message: v.string() })),
    frame: v.object({ offset: v.pipe(v.array(finite), v.minLength(1)), scale: v.array(positive), unit: positive }),
  });
  const result = v.safeParse(schema, saved, { abortEarly: true });
  if (!result.success) throw damaged(`${v.getDotPath(result.issues[0])}: ${result.issues[0].message}`);
  return { ...result.output, params: result.output.params as Params };
}

function damaged(fault: string): InputError {
  return new InputError('invalid-model', `The saved model is damaged (${fault}). Restore the file, or fit again.`);
}

/** Opens what `JSON.stringify(model)` wrote, once parsed. The result predicts as the original does. */
export function loadModel(saved: unknown): Model {
  const version = (saved as { formatVersion?: unknown } | null)?.formatVersion;
  if (version !== FORMAT_VERSION) {
    const newer = typeof version === 'number' && version > FORMAT_VERSION;
    const message = newer
      ? `The model has format ${version}, but this release reads up to ${FORMAT_VERSION}. Upgrade softmeans.`
      : `This is not a saved model: ${show(saved)} has no known formatVersion. Pass the parsed JSON of a model.`;
    throw new InputError(newer ? 'newer-format' : 'invalid-model', message);
  }
  const data = parseSaved(saved);
  const { centers, sizes, clusters, frame, features, params } = data;
  if (centers.length !== clusters || sizes.length !== clusters)
    throw damaged(`it should have ${clusters} centers and sizes`);
  if (![frame.scale, features ?? frame.offset, ...centers].every((values) => values.length === frame.offset.length)) {
    throw damaged('its centers, features and frame differ in length');
  }
  if (!toWorking(frame, centers).every((value) => Math.abs(value) <= REACH)) throw damaged('a center is out of range');
  const algorithm = findAlgorithm(data.algorithm);
  try {
    resolveSettings(algorithm, params);
  } catch (error) {
    throw damaged(messageOf(error));
  }
  for (const [name, spec] of Object.entries(optionsOf(algorithm))) {
    const unresolved = params[name] === 'auto' || (params[name] === undefined && spec.default !== undefined);
    if (unresolved && Object.hasOwn(algorithm.options, name)) throw damaged(`params.${name} is ${show(params[name])}`);
  }
  return createModel(algorithm, new Int32Array(0), data);
}
