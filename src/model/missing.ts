/** Which fits and predictions can keep rows with missing values. */
import type { Missing } from '../data/transforms/missing-values.js';
import type { RowTransform } from '../data/transforms/row-transform.js';
import { InputError, optionError, toPortable } from '../errors.js';
import { phrase, setting } from '../phrase.js';
import type { ModelKind } from './representation.js';

/** Refuses `missing: 'keep'` for an algorithm or a metric that needs whole rows. */
export function checkMissing(
  { name, tags }: Pick<ModelKind, 'name' | 'tags'>,
  transform: RowTransform | null,
  missing: Missing,
): void {
  if (missing !== 'keep' || canKeep({ tags }, transform)) return;
  const { takesMissing } = tags;
  const cause = takesMissing ? `${transform?.noun} must be whole` : `${name} needs whole rows`;
  throw optionError(
    'missing',
    missing,
    phrase`is 'keep', but ${cause}. Pass ${setting('missing', 'skip')}${takesMissing ? '' : ', or use one such as fcm or kmeans'}.`,
  );
}

export function canKeep({ tags }: Pick<ModelKind, 'tags'>, transform: RowTransform | null): boolean {
  return tags.takesMissing && (!transform || transform.direction !== undefined);
}

/** Gives a handler that throws an error again. To that of an incomplete row it adds `'keep'`, if that would work. */
export function offeringKeep(
  algorithm: Pick<ModelKind, 'tags'>,
  transform: RowTransform | null,
): (error: unknown) => never {
  return (error) => {
    const isIncomplete = error instanceof InputError && error.code === 'missing-value' && error.row !== undefined;
    if (!isIncomplete || !canKeep(algorithm, transform)) throw error;
    const { code, parts, details } = toPortable(error);
    throw new InputError(
      code,
      phrase`${parts} With ${setting('missing', 'keep')} they count by the values that they have.`,
      details,
    );
  };
}

/** The rule for labelling, which refuses no row: missing values are kept if `missing` says so, and else skipped. */
export function keepOrSkip(missing: Missing | undefined): 'keep' | 'skip' {
  return missing === 'keep' ? 'keep' : 'skip';
}
