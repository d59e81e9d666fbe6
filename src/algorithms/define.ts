/** The definition of an algorithm: what each file at the top of a family's folder calls. */

import type { Data } from '../data/matrix.js';
import type { Algorithm, AlternatingAlgorithm, SearchingAlgorithm } from '../fitting/algorithm.js';
import { runFit } from '../fitting/fit.js';
import type { CommonOptions } from '../fitting/options/common.js';
import { POINT_CENTERS } from '../fitting/search/point-space.js';
import type { Model } from '../model/model.js';
import type { Tags } from '../model/tags.js';
import { USUAL_TAGS } from '../model/tags.js';

/** An algorithm as users call it. */
export type Fitter<Options, Value = number> = (
  data: Data,
  options?: CommonOptions<Value> & Partial<Options>,
) => Promise<Model<Value>>;

/** An algorithm as its file defines it. It names only the tags that are not the usual ones. */
type Definition<Kind, Optional extends keyof Kind = never> = Omit<Kind, 'tags' | Optional> &
  Partial<Pick<Kind, Optional>> & { tags?: Partial<Tags> };

const definitions: WeakMap<object, Algorithm> = new WeakMap();

/**
 * Makes the function that users call from the definition of an algorithm. Without a representation, its centers are
 * points among the features. `Value` is the type of the values in those.
 */
export function define<Options, Params = Options, Value = number>(
  definition:
    | Definition<AlternatingAlgorithm<Options, Params>, 'representation'>
    | Definition<SearchingAlgorithm<Options, Params>>,
): Fitter<Options, Value> {
  const tags = { ...USUAL_TAGS, ...definition.tags };
  const algorithm = { representation: POINT_CENTERS, ...definition, tags } as unknown as Algorithm;
  const fitter: Fitter<Options, Value> = (data, options) =>
    runFit(algorithm, data, options ?? {}) as Promise<Model<Value>>;
  definitions.set(fitter, algorithm);
  return fitter;
}

/** The algorithm behind a function that `define` made. */
export function definitionOf(fitter: object): Algorithm {
  return definitions.get(fitter) as Algorithm;
}
