import type { DataStats } from '../../../data/stats/stats.js';
import { InputError } from '../../../errors.js';
import { phrase, rowName } from '../../../phrase.js';
import { count } from '../../../text.js';

/** Refuses a precomputed kernel that is incomplete or not square. */
export function checkSquare({ rows, features, skipped }: DataStats): void {
  if (skipped.length > 0) {
    const message = phrase`${rowName(skipped[0])} has a missing value, but a precomputed kernel must be finite throughout. Fill it in.`;
    throw new InputError('invalid-kernel', message, { row: skipped[0] });
  }
  if (rows === features) return;
  const found = `${count(rows, 'row')} and ${count(features, 'column')}`;
  const message = `A precomputed kernel must be square, but this one has ${found}. Give a column for each row, or name another kernel.`;
  throw new InputError('invalid-kernel', message);
}
