import { isList } from '../../data/columns/vectors.js';
import { rowTransformOf } from '../../data/transforms/list.js';
import type { RowTransform } from '../../data/transforms/row-transform.js';
import { optionError } from '../../errors.js';
import { checkMissing } from '../../model/missing.js';
import type { Params } from '../../model/params.js';
import type { SizeOptions } from '../../model/size-limits.js';
import { type OptionSpec, resolveOptions } from '../../option-spec.js';
import { optionName, phrase, setting } from '../../phrase.js';
import { count } from '../../text.js';
import type { AlgorithmSpec } from '../algorithm-spec.js';
import { COMMON_OPTIONS, DEFAULT_CLUSTERS, SCAN_OPTIONS, SCAN_RESTARTS, type Settings } from './common.js';
import { isModel, withEarlierModel } from './earlier-model.js';
import { resolveNearest } from './many-clusters.js';
import { namedOptions, selectedVariants } from './released.js';
import { checkLimits } from './size-limits.js';

export function optionsOf(algorithm: AlgorithmSpec): Record<string, OptionSpec> {
  const specs: Record<string, OptionSpec> = { ...COMMON_OPTIONS, ...algorithm.options };
  for (const [name, value] of Object.entries(algorithm.defaults ?? {}))
    specs[name] = { ...specs[name], default: value };
  return specs;
}

/** Refuses the options that change columns, where features are not plain numbers to be weighed by the fit's frame. */
function checkColumnOptions(
  { name, representation, tags }: AlgorithmSpec,
  given: Settings,
  transform: RowTransform | null,
): void {
  const { square } = representation.inputFormat?.({ ...given }) ?? {};
  const cause = transform
    ? `these rows are ${transform.noun}`
    : tags.input === 'categories'
      ? `${name} takes every column as categories already`
      : (square || tags.findsShapes || tags.isOnePass) && `${name} takes only numbers as they are`;
  const purposes = {
    encode: 'puts categories beside numbers',
    log: !transform?.direction && 'takes logarithms',
    columnWeights: 'weighs columns',
    scale: tags.isOnePass && given.scale === 'robust' && 'needs the quartiles of all rows',
  };
  for (const [option, purpose] of Object.entries(purposes)) {
    const value = given[option as keyof typeof purposes];
    if (cause && purpose && value) throw optionError(option, value, `${purpose}, but ${cause}. Leave it out.`);
  }
}

/** Documents are compared by the cosine, and one without a known word is skipped. */
function forText({ name, tags }: AlgorithmSpec, given: Settings & { metric?: unknown }): object {
  const other =
    tags.input === 'categories'
      ? name
      : ['features', 'encode', 'log', 'missingValues'].find((own) => given[own as 'log']);
  if (other)
    throw optionError('text', given.text, phrase`does not go with ${other === name ? name : optionName(other)}.`);
  return { missing: 'skip', ...(given.metric === 'euclidean' && { metric: 'cosine' }) };
}

/** The options of a fit, checked one by one and against each other, with their defaults. */
export function resolveSettings(algorithm: AlgorithmSpec, options: unknown): Settings {
  const written = withEarlierModel(algorithm, Object(options));
  const variants = selectedVariants(algorithm.name, written);
  const given = resolveOptions<Settings>(
    algorithm.name,
    optionsOf(algorithm),
    isModel(Object(options).init) ? written : options,
    variants,
  );
  for (const name of ['log', 'columnWeights'] as const)
    if (given[name] !== true && Object.keys(given[name] ?? {}).length === 0) delete given[name];
  // A switch without a default in its definition is in no model of a fit that left it off.
  if ((given as SizeOptions).balanced === false) delete (given as SizeOptions).balanced;
  if (given.text !== undefined) Object.assign(given, forText(algorithm, given));
  const implied = algorithm.implied?.({ ...given }) ?? {};
  Object.assign(given, implied);
  const { init, minClusters, maxClusters, names } = given;
  const usual = algorithm.tags.findsClusters ? 'auto' : (names?.length ?? DEFAULT_CLUSTERS);
  const clusters = given.clusters ?? (typeof init === 'string' ? usual : init.length);

  if (typeof init !== 'string' && init.length !== clusters) {
    throw optionError(
      'init',
      init,
      phrase`has ${count(init.length, 'center')}, but ${optionName('clusters')} is ${clusters}. Make them agree.`,
    );
  }
  if (names && (names.length !== clusters || algorithm.tags.findsClusters)) {
    const cause = algorithm.tags.findsClusters
      ? `${algorithm.name} finds their number itself`
      : phrase`${optionName('clusters')} is ${clusters}`;
    throw optionError('names', names, phrase`names ${count(names.length, 'cluster')}, but ${cause}.`);
  }
  const idle = SCAN_OPTIONS.find((name) => given[name] !== undefined);
  if (idle && clusters !== 'auto')
    throw optionError(
      idle,
      given[idle],
      phrase`guides the choice of the number of clusters. Pass ${setting('clusters', 'auto')} with it.`,
    );
  if (minClusters && maxClusters && minClusters > maxClusters)
    throw optionError('minClusters', minClusters, `is ${minClusters}, above the most, ${maxClusters}.`);
  if (given.checkpoint !== undefined && algorithm.withoutCheckpoint)
    throw optionError(
      'checkpoint',
      given.checkpoint,
      `does not go with ${algorithm.name}. ${algorithm.withoutCheckpoint}.`,
    );
  const transform = rowTransformOf([algorithm.transform?.({ ...given }) ?? null]);
  checkMissing(algorithm, transform, given.missing);
  checkColumnOptions(algorithm, given, transform);
  const restarts = given.restarts ?? (clusters === 'auto' && !algorithm.tags.findsClusters ? SCAN_RESTARTS : 1);
  const settings: Settings & Record<string, unknown> = {
    ...given,
    // A table that mixes numbers with categories seldom has its numbers in one unit.
    ...(given.encode &&
      !algorithm.defaults?.scale &&
      !implied.scale &&
      !namedOptions(written).scale && { scale: 'zscore' }),
    clusters,
    restarts,
  };
  Object.assign(settings, resolveNearest(algorithm, settings));
  for (const [name, spec] of Object.entries(algorithm.options)) spec.verify?.(name, settings[name], settings);
  checkLimits(algorithm, settings);
  return settings;
}

/** A copy of the options that are plain data, in the order of their definitions. With them a fit can be repeated. */
export function plainParams(algorithm: AlgorithmSpec, values: Record<string, unknown>): Params {
  const copy = (value: unknown): unknown =>
    isList(value) ? Array.from(value, copy) : typeof value === 'object' ? JSON.parse(JSON.stringify(value)) : value;
  const kept = Object.entries(optionsOf(algorithm)).filter(
    ([name, spec]) => !spec.kind && values[name] !== undefined && !SCAN_OPTIONS.some((scan) => scan === name),
  );
  return Object.fromEntries(kept.map(([name]) => [name, copy(values[name])])) as Params;
}
