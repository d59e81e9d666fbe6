import { CATEGORICAL_MODES } from '../algorithms/categorical/categories/representation.js';
import { findAlgorithm } from '../algorithms/registry.js';
import { SHELLS } from '../algorithms/shells/common/representation.js';
import { InputError } from '../errors.js';
import { buildModel, paramsOf, type TrainingLabels } from '../fitting/build-model.js';
import { fitRows } from '../fitting/fit.js';
import type { CommonOptions } from '../fitting/options.js';
import { POINT_CENTERS } from '../fitting/point-space.js';
import type { FitRows } from '../fitting/rows.js';
import { plainParams, resolveSettings } from '../fitting/settings.js';
import { READ_OPTIONS, type ReadOptions } from '../io/options.js';
import { countLabels } from '../model/labelling.js';
import type { Model } from '../model/model.js';
import { resolveOptions } from '../option-spec.js';
import { phrase, setting } from '../phrase.js';
import { show } from '../text.js';
import { openBroker } from './broker.js';
import { Dispatcher } from './dispatcher.js';
import { labelShards, partNames, rejectionThreshold } from './labels.js';
import { POOL_OPTIONS, type PoolOptions } from './options.js';
import { Pool } from './pool.js';
import { openRemote } from './remote.js';

/** The options of a distributed fit. `weights` names a column. The algorithm's own options go beside these. */
export interface DistributedOptions
  extends PoolOptions,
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

/** Fits files that workers hold. `shards` are names or patterns, relative to their folders. The model has no `labels`. */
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
  if (![POINT_CENTERS, CATEGORICAL_MODES, SHELLS].includes(algorithm.representation)) {
    throw new InputError(
      'not-distributed',
      `${name} needs its rows on one machine, so it cannot be distributed. Use one such as fcm.`,
    );
  }
  const {
    redis,
    out,
    workers = 1,
    wait,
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
  const fitOptions = picked(
    options ?? {},
    (key) => key === 'missingValues' || !(key in POOL_OPTIONS || key in SHARD_OPTIONS),
  );
  const given = resolveSettings(algorithm, fitOptions);
  const local = given.encode ? setting('encode', true) : given.missing === 'keep' && setting('missing', 'keep');
  if (local)
    throw new InputError(
      'not-distributed',
      phrase`${local} needs the rows on one machine. Leave it out, or fit there.`,
      { option: local.option },
    );
  const categorical = algorithm.representation.inputFormat?.({ ...given }).codebook !== undefined;
  const shared = picked(
    plainParams(algorithm, { ...given }),
    (key) => key in algorithm.options || key === 'missing' || key === 'clusters',
  );
  const source = {
    algorithm: name,
    options: shared,
    read: { ...read, categorical },
    backend: given.backend,
  };

  const timeoutMs = 1000 * (wait ?? WAIT_SECONDS.later);
  const dispatcher = new Dispatcher(await openBroker(redis), timeoutMs, given.signal);
  try {
    await dispatcher.start();
    const pool = new Pool(dispatcher, source, patterns, timeoutMs);
    await pool.findShards(workers, 1000 * (wait ?? WAIT_SECONDS.first), out);
    const parts =
      out === undefined
        ? undefined
        : partNames(
            out,
            pool.shards.map(({ path }) => path),
          );
    return await fitRows(algorithm, pooledRows(pool, parts), fitOptions);
  } finally {
    await dispatcher.close({ source, task: { name: 'release' }, shards: [] });
  }
}

/** The rows that a pool's workers hold. `parts` are the files that they write their labelled shards to. */
function pooledRows(pool: Pool, parts?: readonly string[]): FitRows {
  return {
    open: ({ codebook }, { algorithm, settings, warnings }) =>
      openRemote(pool, codebook, algorithm.embedding?.({ ...settings }), warnings),
    async label(context, result) {
      const { clusters, rejectRate, outlierThreshold: given } = paramsOf(context, result);
      const labels = new Int32Array(0);
      // Workers get the model before its counts and its back end are known.
      const unlabelled: TrainingLabels = { labels, backend: 'simd', ...countLabels(labels, clusters, 0) };
      const modelAt = (outlierThreshold?: number): Model =>
        buildModel(context, result, { ...unlabelled, outlierThreshold });
      Object.assign(context.execution.choice ?? {}, {
        reason: 'The workers chose it. This is that of the first shard.',
      });
      const outlierThreshold =
        rejectRate === undefined ? given : await rejectionThreshold(pool, modelAt(), context.data.dataset, rejectRate);
      return { ...unlabelled, outlierThreshold, ...(await labelShards(pool, modelAt(outlierThreshold), parts)) };
    },
  };
}
