/** The options in a saved model. */

import type { Params } from '../../model/params.js';
import { show } from '../../text.js';
import type { AlgorithmSpec } from '../algorithm-spec.js';
import { variantsOf } from './released.js';
import { resolveSettings } from './settings.js';

/** Throws unless the options of a saved model are valid, and have nothing left to choose. */
export function checkParams(algorithm: AlgorithmSpec, params: Params): void {
  // A search may find no cluster, though none can be asked for.
  resolveSettings(algorithm, algorithm.tags.findsClusters ? { ...params, clusters: 'auto' } : params);
  // A release that had only one variant did not name it.
  const later = variantsOf(algorithm.name).map(({ option }) => option);
  for (const [name, spec] of Object.entries(algorithm.options)) {
    const isNeeded = spec.default !== undefined && !later.includes(name);
    const unresolved = params[name] === 'auto' || (params[name] === undefined && isNeeded);
    if (unresolved) throw new Error(`params.${name} is ${show(params[name])}`);
  }
}
