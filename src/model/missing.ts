/** Which fits and predictions can keep rows with missing values. */
import type { Missing } from '../data/contracts.js';
import type { Embedding } from '../data/transforms/row-transform.js';
import { optionError } from '../errors.js';
import { phrase, setting } from '../phrase.js';
import type { ModelKind } from './representation.js';

/** Refuses `missing: 'keep'` for an algorithm or a metric that needs whole rows. */
export function checkGaps(
  { name, takesGaps }: Pick<ModelKind, 'name' | 'takesGaps'>,
  embedding: Embedding | null,
  missing: Missing,
): void {
  if (missing !== 'keep' || canKeep({ takesGaps }, embedding)) return;
  const cause = takesGaps ? `${embedding?.noun} must be whole` : `${name} needs whole rows`;
  throw optionError(
    'missing',
    missing,
    phrase`is 'keep', but ${cause}. Pass ${setting('missing', 'skip')}${takesGaps ? '' : ', or use one such as fcm or kmeans'}.`,
  );
}

export function canKeep({ takesGaps }: Pick<ModelKind, 'takesGaps'>, embedding: Embedding | null): boolean {
  return takesGaps === true && (!embedding || embedding.direction !== undefined);
}

/** The rule for labelling every row, which may refuse none: gaps are kept if `missing` says so, and their rows are skipped otherwise. */
export function keepOrSkip(missing: Missing | undefined): 'keep' | 'skip' {
  return missing === 'keep' ? 'keep' : 'skip';
}
