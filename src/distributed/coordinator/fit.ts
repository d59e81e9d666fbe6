import { CATEGORICAL_MODES } from '../../algorithms/categorical/categories/representation.js';
import { findAlgorithm } from '../../algorithms/registry.js';
import { SHELLS } from '../../algorithms/shells/common/representation.js';
import { InputError, optionError } from '../../errors.js';
import type { FitContext, FitResult } from '../../fitting/context.js';
import { buildModel, paramsOf, type TrainingLabels } from '../../fitting/finish/build-model.js';
import { fitRows } from '../../fitting/fit.js';
import type { CommonOptions } from '../../fitting/options/common.js';
import { plainParams, resolveSettings } from '../../fitting/options/settings.js';
import type { FitRows } from '../../fitting/rows.js';
import { isPlainCheckpoint } from '../../fitting/search/checkpoint.js';
import { POINT_CENTERS } from '../../fitting/search/point-space.js';
import { READ_OPTIONS, type ReadOptions } from '../../io/options.js';
import { columnIndex } from '../../io/reading/columns.js';
import { WRITE_OPTIONS, type WriteOptions } from '../../io/writing/write.js';
import { countLabels } from '../../model/labelling.js';
import type { Model } from '../../model/model.js';
import { resolveOptions } from '../../option-spec.js';
import { optionName, phrase } from '../../phrase.js';
import { show } from '../../text.js';
import { POOL_OPTIONS, type PoolOptions } from '../options.js';
import { openBroker } from '../transport/broker.js';
import { openShards } from './columns.js';
import { Dispatcher } from './dispatcher.js';
import { labelShards, type PartsOutput, partNames, rejectionThreshold } from './labels.js';
import { Pool } from './pool.js';
import { remoteInput } from './worker-rows.js';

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

/** Fits files that workers hold. `shards` are files, patterns or folders of parts, relative to their folders. The model has no `labels`. */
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
  const categorical = algorithm.representation.inputFormat?.({ ...given }).codebook !== undefined;
  const shared = picked(
    plainParams(algorithm, { ...given }),
    (key) => key in algorithm.options || key === 'missing' || key === 'clusters',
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
      );
    // A checkpoint holds the checksums of its shards, and those of version 1 are of whole files.
    if (!(await isPlainCheckpoint(given.checkpoint))) await pool.split();
    return await fitRows(
      algorithm,
      pooledRows(pool, out === undefined ? undefined : { ...written, out, parts }),
      fitOptions,
    );
  } finally {
    await dispatcher.close({ source, task: { name: 'release' }, shards: [] });
  }
}

/** The rows that a pool's workers hold. */
function pooledRows(pool: Pool, output?: PartsOutput): FitRows {
  return {
    async open({ codebook }, { algorithm, settings, warnings }) {
      const first = await openShards(pool, codebook, warnings);
      for (const name of output?.keep ?? []) columnIndex(name, first.columns);
      return remoteInput(
        pool,
        first,
        { codebook, transform: algorithm.transform?.({ ...settings }), encode: settings.encode },
        warnings,
      );
    },
    label: (context, result) => labelPool(pool, context, result, output),
    count: output && ((context, result) => labelPool(pool, context, result)),
  };
}

async function labelPool(
  pool: Pool,
  context: FitContext,
  result: FitResult,
  output?: PartsOutput,
): Promise<TrainingLabels> {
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
  return { ...unlabelled, outlierThreshold, ...(await labelShards(pool, modelAt(outlierThreshold), output)) };
}
