/** The definition of an algorithm: what each file at the top of a family's folder calls. */

import type { Data } from '../data/matrix.js';
import type { Algorithm, AlternatingAlgorithm, SearchingAlgorithm } from '../fitting/algorithm.js';
import { runFit } from '../fitting/fit.js';
import type { CommonOptions } from '../fitting/options/common.js';
import { POINT_CENTERS } from '../fitting/search/point-space.js';
import type { Model } from '../model/model.js';

/** An algorithm as users call it. */
export type Fitter<Options, Value = number> = (
  data: Data,
  options?: CommonOptions<Value> & Partial<Options>,
) => Promise<Model<Value>>;

/** An alternating algorithm as its file defines it. Without a representation, its centers are points among the features. */
type AlternatingDefinition<Options, Params> = Omit<AlternatingAlgorithm<Options, Params>, 'representation'> &
  Partial<Pick<AlternatingAlgorithm<Options, Params>, 'representation'>>;

const definitions: WeakMap<object, Algorithm> = new WeakMap();

/** Makes the function that users call from the definition of an algorithm. `Value` is the type of the values in its centers. */
export function define<Options, Params = Options, Value = number>(
  definition: AlternatingDefinition<Options, Params> | SearchingAlgorithm<Options, Params>,
): Fitter<Options, Value> {
  const algorithm = { representation: POINT_CENTERS, ...definition } as unknown as Algorithm;
  const fitter: Fitter<Options, Value> = (data, options) =>
    runFit(algorithm, data, options ?? {}) as Promise<Model<Value>>;
  definitions.set(fitter, algorithm);
  return fitter;
}

/** The algorithm behind a function that `define` made. */
export function definitionOf(fitter: object): Algorithm {
  return definitions.get(fitter) as Algorithm;
}
