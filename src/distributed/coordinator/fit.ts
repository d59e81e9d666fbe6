import { findAlgorithm } from '../../algorithms/registry.js';
import { InputError, optionError } from '../../errors.js';
import { fitRows } from '../../fitting/fit.js';
import type { CommonOptions } from '../../fitting/options/common.js';
import { readCheckpoint } from '../../fitting/options/plan.js';
import { plainParams, resolveSettings } from '../../fitting/options/settings.js';
import { limitsOf } from '../../fitting/options/size-limits.js';
import { READ_OPTIONS, type ReadOptions } from '../../io/options.js';
import { WRITE_OPTIONS, type WriteOptions } from '../../io/writing/labelled-table.js';
import type { Model } from '../../model/model.js';
import { resolveOptions } from '../../option-spec.js';
import { optionName, phrase } from '../../phrase.js';
import { show } from '../../text.js';
import { POOL_OPTIONS, type PoolOptions } from '../options.js';
import { openBroker } from '../transport/broker.js';
import { Dispatcher } from './dispatcher.js';
import { partNames } from './labels.js';
import { Pool } from './pool.js';
import { WorkerRows } from './worker-rows.js';

/** The options of a distributed fit. `weights` names a column. The algorithm's own options go beside these. */
export interface DistributedOptions
  extends PoolOptions,
    Pick<WriteOptions, 'top' | 'keep' | 'distances'>,
    Omit<CommonOptions, 'weights' | 'device'>,
    Omit<ReadOptions, 'truth' | 'categorical' | 'missing' | 'encode'> {
  [option: string]: unknown;
}

const WAIT_SECONDS = { first: 3, later: 60 };
const {
  truth: _truth,
  categorical: _categorical,
  memoryLimit: _limit,
  missing: _missing,
  encode: _encode,
  ...SHARD_OPTIONS
} = READ_OPTIONS;

function picked(options: object, isWanted: (name: string) => boolean): Record<string, unknown> {
  return Object.fromEntries(Object.entries(options).filter(([name]) => isWanted(name)));
}

/**
 * Fits files that workers hold. `shards` are files, patterns or folders of parts, relative to their folders.
 * The model has no `labels`.
 */
export async function fit(
  name: string,
  shards: string | readonly string[],
  options: DistributedOptions,
): Promise<Model> {
  const algorithm = findAlgorithm(name);
  const patterns = [shards].flat();
  if (patterns.length === 0 || !patterns.every((pattern) => typeof pattern === 'string' && pattern !== '')) {
    throw new InputError(
      'invalid-data',
      `The shards are ${show(shards)}. Pass a pattern such as 'parts/*.parquet', or a list of them.`,
    );
  }
  if (!algorithm.tags.distributes) {
    const cause = algorithm.tags.stepsAfterEachRow ? 'takes the rows one by one' : 'needs its rows on one machine';
    throw new InputError('not-distributed', `${name} ${cause}, so it cannot be distributed. Use one such as fcm.`);
  }
  if (options?.text !== undefined)
    throw new InputError('not-distributed', 'The words of documents are counted on one machine. Fit the files there.');
  if (limitsOf(algorithm, options ?? {}))
    throw new InputError(
      'not-distributed',
      'Limits on the sizes of clusters need all rows on one machine. Fit the files there.',
    );
  const {
    redis,
    out,
    workers = 1,
    wait,
    parts,
    onLog = () => {},
  } = resolveOptions<PoolOptions>(
    'fit',
    POOL_OPTIONS,
    picked(options ?? {}, (key) => key in POOL_OPTIONS),
  );
  const read = resolveOptions<ReadOptions>(
    'fit',
    SHARD_OPTIONS,
    picked(options ?? {}, (key) => key in SHARD_OPTIONS),
  );
  if (read.transpose)
    throw optionError('transpose', true, 'needs the whole table in one place. Fit it on one machine.');
  const fitOptions = picked(
    options ?? {},
    (key) => key === 'missingValues' || !(key in POOL_OPTIONS || key in SHARD_OPTIONS || key in WRITE_OPTIONS),
  );
  const given = resolveSettings(algorithm, fitOptions);
  const written = resolveOptions<WriteOptions>(
    'fit',
    WRITE_OPTIONS,
    picked(options ?? {}, (key) => key in WRITE_OPTIONS),
  );
  const [idle] = Object.keys(written);
  if (idle && out === undefined)
    throw optionError(
      idle,
      options[idle],
      phrase`says what the labelled parts hold. Name a folder for them with ${optionName('out')}.`,
    );
  const categorical = algorithm.tags.input === 'categories';
  const shared = picked(
    plainParams(algorithm, { ...given }),
    (key) => key in algorithm.options || ['missing', 'clusters', 'log'].includes(key),
  );
  const source = {
    algorithm: name,
    options: shared,
    read: { ...read, categorical, missing: given.missing, encode: given.encode },
    backend: given.backend,
  };

  const timeoutMs = 1000 * (wait ?? WAIT_SECONDS.later);
  const dispatcher = new Dispatcher(await openBroker(redis, 1000 * (wait ?? 0), onLog), timeoutMs, onLog, given.signal);
  try {
    await dispatcher.start();
    const pool = new Pool(dispatcher, source, patterns, timeoutMs, onLog);
    await pool.findShards(workers, 1000 * (wait ?? WAIT_SECONDS.first), out);
    // A name that cannot be written is refused now, and not after the fit.
    if (out !== undefined)
      partNames(
        out,
        pool.shards.map(({ path }) => path),
        pool.patterns,
      );
    // A checkpoint holds the checksums of its shards, and those of version 1 are of whole files.
    if ((await readCheckpoint(given.checkpoint))?.version !== 1) await pool.split();
    return await fitRows(
      algorithm,
      new WorkerRows(pool, out === undefined ? null : { ...written, out, parts }),
      fitOptions,
    );
  } finally {
    await dispatcher.close({ source, task: { name: 'release' }, shards: [] });
  }
}
