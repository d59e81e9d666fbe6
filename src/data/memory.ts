/** How a memory limit is shared out. */
import { platform } from '#platform';

const UNITS = 'BKMGT';
const LEAST_LIMIT = 2 ** 16;

/** Bytes, or text such as `'256MB'`. A KB is 1,024 bytes. NaN if it is neither, or under 64 KB. */
export function bytesOf(size: unknown): number {
  const [, amount, unit] = /^\s*(\d+\.?\d*)\s*(?:([KMGT])i?)?B?\s*$/i.exec(String(size)) ?? [];
  const bytes = Number(amount) * 1024 ** UNITS.indexOf(unit?.toUpperCase() ?? 'B');
  return typeof size !== 'object' && bytes >= LEAST_LIMIT ? bytes : Number.NaN;
}

export interface Budget {
  /** The bytes for a back end's f32 copy of the rows. A larger copy lies on disk. */
  resident: number;
  /** The bytes of one piece of a copy that lies on disk. A few are in memory at once. */
  window: number;
  /** The bytes for parsed rows. The rest lie on disk. */
  parsed: number;
  /** The bytes for a pass's own tile. */
  tile: number;
}

export function budgetOf(memoryLimit: number | string | undefined): Budget {
  const limit = memoryLimit === undefined ? platform.memoryBytes : bytesOf(memoryLimit);
  return { resident: limit / 2, window: Math.min(limit / 16, 2 ** 24), parsed: limit / 4, tile: limit / 8 };
}
