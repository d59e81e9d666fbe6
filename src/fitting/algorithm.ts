/** The two kinds of algorithm that a fit can run. `Params` are their own options, once all are resolved. */

import type { AlgorithmSpec } from './algorithm-spec.js';
import type { FitContext, FitResult } from './context.js';
import type { Method, Solution } from './search/method.js';
import type { AlternatingRepresentation } from './search/space.js';

/** An algorithm that is alternating optimisation alone. The fit loads its rows, and can scan its clusters. */
export interface AlternatingAlgorithm<Options = Record<string, unknown>, Params = Options>
  extends AlgorithmSpec<Options, Params> {
  representation: AlternatingRepresentation<Options> | AlternatingRepresentation;
  /** The algorithm's runs, under some options. */
  method(options: Options): Method<Solution<Params>>;
}

/** An algorithm with a search of its own, which loads whatever rows it needs on a back end. */
export interface SearchingAlgorithm<Options = Record<string, unknown>, Params = Options>
  extends AlgorithmSpec<Options, Params> {
  search(context: FitContext, options: Options): Promise<FitResult<Params>>;
}

export type Algorithm = AlternatingAlgorithm | SearchingAlgorithm;
