import type { Category, Data } from '../data/matrix.js';
import { InputError } from '../errors.js';
import type { Algorithm } from '../fitting/algorithm.js';
import { runFit } from '../fitting/fit.js';
import { checkParams } from '../fitting/options/saved-params.js';
import { restoreModel } from '../model/load.js';
import type { Model } from '../model/model.js';
import type { LoadModelOptions } from '../model/representation.js';
import { show, suggest } from '../text.js';
import * as catalog from './catalog.js';
import { definitionOf } from './define.js';

type Kebab<Name extends string> = Name extends `${infer First}${infer Rest}`
  ? `${First extends Lowercase<First> ? First : `-${Lowercase<First>}`}${Kebab<Rest>}`
  : '';

/** Each algorithm's options, by its name. */
export type OptionsByAlgorithm = {
  [Name in keyof typeof catalog as Kebab<Name>]: Parameters<(typeof catalog)[Name]>[1];
};

type ModelsByAlgorithm = {
  [Name in keyof typeof catalog as Kebab<Name>]: Awaited<ReturnType<(typeof catalog)[Name]>>;
};

export function allAlgorithms(): Algorithm[] {
  return Object.values(catalog).map(definitionOf);
}

export function findAlgorithm(name: string): Algorithm {
  const algorithms = allAlgorithms();
  const found = algorithms.find((algorithm) => algorithm.name === name);
  if (found) return found;
  const names = algorithms.map((algorithm) => algorithm.name);
  throw new InputError('unknown-algorithm', `There is no algorithm ${show(name)}. ${suggest(String(name), names)}`);
}

/** Runs an algorithm by its name: `fit('fcm', data, options)` is `fcm(data, options)`. */
export async function fit<Name extends keyof OptionsByAlgorithm>(
  algorithm: Name,
  data: Data,
  options?: OptionsByAlgorithm[Name],
): Promise<ModelsByAlgorithm[Name]> {
  return runFit(findAlgorithm(algorithm), data, options ?? {}) as Promise<ModelsByAlgorithm[Name]>;
}

/** Opens the parsed JSON of a model, or the bytes of `toBytes`. The result predicts as the original does. */
export function loadModel<Value extends Category = number>(
  saved: unknown,
  options: LoadModelOptions = {},
): Model<Value> {
  return restoreModel(saved, findAlgorithm, checkParams, Object(options)) as unknown as Model<Value>;
}
