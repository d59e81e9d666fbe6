import type { Warning } from '../../errors.js';
import type { FitContext } from '../context.js';
import type { SearchSpace } from '../search/space.js';
import { longTailWarnings } from './long-tail.js';
import { type Fitted, tinyClusterWarnings } from './tiny-clusters.js';

/** What is worth a warning where some clusters of dense rows are far smaller than others. */
export async function unevenWarnings(context: FitContext, model: Fitted, space?: SearchSpace): Promise<Warning[]> {
  return [...(await longTailWarnings(context, model, model.sizes)), ...tinyClusterWarnings(context, model, space)];
}
