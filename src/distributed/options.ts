import { above, CALLBACK, type OptionSpec, type OptionSpecs, SWITCH, wholeNumber } from '../option-spec.js';

export const TEXT: Pick<OptionSpec, 'expects' | 'accepts'> = {
  expects: 'text',
  accepts: (value) => typeof value === 'string' && value !== '',
};
export const REDIS: OptionSpec = { help: 'the URL of Redis', ...TEXT };

export const ON_LOG: OptionSpec = {
  help: 'gets each line of the log',
  ...CALLBACK,
};

export interface PoolOptions {
  /** The URL of Redis, as in `redis://:password@host:6379`. */
  redis: string;
  /** Where workers write a labelled part for each file: a folder, or a name such as `labels.parquet` to be numbered. */
  out?: string;
  /** How many workers must be there before the shards are handed out. Default 1. */
  workers?: number;
  /** Seconds to wait for workers or for Redis. Default: 3 at the start, and 60 later. */
  wait?: number;
  /** Whether each piece of a split file gets its own labelled part, which is quicker. Default: one for the file. */
  parts?: boolean;
  /** Gets a line when Redis or a worker is lost or back, and when shards move. */
  onLog?: (line: string) => void;
}

export const POOL_OPTIONS: OptionSpecs<PoolOptions> = {
  redis: REDIS,
  out: { help: 'where to write the parts', ...TEXT },
  workers: { help: 'how many workers to wait for', ...wholeNumber(1) },
  wait: { help: 'seconds to wait for workers or Redis (default: 3 at the start, 60 later)', ...above(0) },
  parts: { help: 'write a part for each piece of a split file, which is quicker', ...SWITCH },
  onLog: ON_LOG,
};

export const WORKER_WAIT: OptionSpec = {
  help: 'seconds to wait for Redis (default: none at the start, 600 later)',
  ...above(0),
};
