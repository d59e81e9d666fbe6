import { above, type OptionSpec, type OptionSpecs, wholeNumber } from '../option-spec.js';

/** BullMQ calls a job stalled if its worker has not renewed its lock for this long. */
export const LOCK_MS = 10000;

export const TEXT: Pick<OptionSpec, 'expects' | 'accepts'> = {
  expects: 'text',
  accepts: (value) => typeof value === 'string' && value !== '',
};
export const REDIS: OptionSpec = { help: 'the URL of Redis', ...TEXT };

export interface PoolOptions {
  /** The URL of Redis, as in `redis://:password@host:6379`. */
  redis: string;
  /** Where workers write a labelled part for each shard: a folder, or a name such as `labels.parquet` to be numbered. */
  out?: string;
  /** How many workers must be there before the shards are handed out. Default 1. */
  workers?: number;
  /** Seconds to wait for workers or for Redis. Default: 3 at the start, and 60 later. */
  wait?: number;
}

export const POOL_OPTIONS: OptionSpecs<PoolOptions> = {
  redis: REDIS,
  out: { help: 'where to write the parts', ...TEXT },
  workers: { help: 'how many workers to wait for', ...wholeNumber(1) },
  wait: { help: 'seconds to wait for workers or Redis (default: 3 at the start, 60 later)', ...above(0) },
};
