import { findAlgorithm } from '../../algorithms/registry.js';
import { InputError } from '../../errors.js';
import { COMMON_OPTIONS } from '../../fitting/options/common.js';
import { checkOutputs } from '../../io/writing/check-outputs.js';
import { saveModel } from '../../io/writing/output.js';
import { checkFormat, MODEL_FORMATS } from '../../io/writing/output-format.js';
import { withProgress } from '../fitting.js';
import { columnNames } from '../flags.js';
import { printLog } from '../output/format.js';
import { printResult, styleOf } from '../output/print.js';
import { resultOf } from '../output/result.js';
import { onShutdown } from '../shutdown.js';

interface Flags {
  algorithm: string;
  redis?: string;
  features?: readonly string[];
  ignore?: readonly string[];
  keep?: readonly string[];
  model?: string;
  checkpoint?: string;
  json?: boolean;
  [option: string]: unknown;
}

const LOCAL_ONLY = ['truth', 'indices', 'report', 'fisher', 'stability', 'label', 'assess', 'profiles'];

export async function fitShards(shards: string[], flags: Flags): Promise<void> {
  const { algorithm, redis = '', features, ignore, model: modelFile, json, ...given } = flags;
  const local = LOCAL_ONLY.find((name) => name in given) ?? (given.out === '-' && 'out -');
  if (local)
    throw new InputError(
      'invalid-option',
      `--${local} needs the rows on this machine, so it does not go with --redis.`,
    );
  const style = styleOf({ model: modelFile }, json);
  await checkOutputs([modelFile, given.checkpoint, '-'], []);
  checkFormat(modelFile, ...MODEL_FORMATS);
  const { fit } = await import('../../distributed/coordinator/fit.js');
  const ending = new AbortController();
  const options = {
    missing: 'skip',
    ...given,
    redis,
    features: columnNames(features, []),
    ignore: columnNames(ignore, []),
    keep: columnNames(given.keep, []),
    onLog: printLog,
    signal: ending.signal,
  } as const;
  const fitting = withProgress(Number(given.tolerance ?? COMMON_OPTIONS.tolerance.default), (hooks) =>
    fit(algorithm, shards, { ...options, ...hooks }),
  );
  // The workers are told to let go of their shards.
  onShutdown(async () => {
    ending.abort(new Error('The fit was stopped.'));
    await fitting.catch(() => {});
  });
  const model = await fitting;
  await saveModel(modelFile, model);
  const result = resultOf(model, model.features ?? [], model.warnings);
  printResult(result, style, Object.keys(findAlgorithm(algorithm).options));
}
