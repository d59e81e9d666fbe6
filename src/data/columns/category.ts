import { cellError } from '../../errors.js';
import { show } from '../../text.js';
import type { Category } from '../matrix.js';

export function toCategory(value: unknown, row: number, column: string | number): Category {
  if (value === undefined || value === null || Number.isNaN(value)) return null;
  if (typeof value === 'string' || typeof value === 'boolean') return value;
  if (typeof value === 'number') return Number.isFinite(value) ? value + 0 : String(value);
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  if (value instanceof Date) return value.toJSON();
  throw cellError(
    'not-a-category',
    { row, column, value },
    `holds ${show(value)}, which is no category. Make it text or a number, or leave the column out.`,
  );
}
