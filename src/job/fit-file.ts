/** The job of fitting a file: it checks, reads, fits, writes and scores. It prints nothing, and knows no flag. */

import type { Stability } from '../algorithms/kernel/analysis/stability.js';
import { outlierStability } from '../algorithms/kernel/analysis/stability.js';
import { findAlgorithm } from '../algorithms/registry.js';
import { InputError } from '../errors.js';
import { type Assessment, assess } from '../fitting/assess/assess.js';
import { structureWarnings } from '../fitting/assess/structure.js';
import { runFit } from '../fitting/fit.js';
import { resolveSettings } from '../fitting/options/settings.js';
import { rethrowInFile } from '../io/reading/places.js';
import type { FileData } from '../io/reading/read.js';
import { tableOf } from '../io/reading/read.js';
import { keptColumns } from '../io/writing/labelled-table.js';
import { checkModelFits } from '../io/writing/model-file.js';
import type { Scores } from '../metrics/agreement.js';
import type { Indices } from '../metrics/compute.js';
import { keepOrSkip } from '../model/missing.js';
import type { Model } from '../model/model.js';
import { skippedRows } from '../model/predict.js';
import { validity } from '../model/validity.js';
import { optionName, phrase } from '../phrase.js';
import type { JobAdapter } from './adapter.js';
import { type Changes, changesFrom } from './changes.js';
import type { JobOptions } from './options.js';
import { checkJob, earlierOf, fitOptionsOf, OUTPUTS } from './options.js';
import { JobOutputs } from './outputs.js';
import { readForJob } from './read.js';

export interface JobResult {
  model: Model;
  /** The file's rows. They stay open, for the caller to close. */
  data: FileData;
  outputs: JobOutputs;
  /** Whether the fuzzifier was chosen from the data. */
  choseFuzzifier: boolean;
  analyses: { assessment: Assessment; changes?: Changes; scores?: Scores; indices?: Indices; stability?: Stability };
}

export async function fitFile(file: string, options: JobOptions, adapter: JobAdapter): Promise<JobResult> {
  const { files } = adapter;
  const algorithm = findAlgorithm(options.algorithm);
  const fitOptions = fitOptionsOf(options);
  const settings = resolveSettings(algorithm, fitOptions);
  const { threads, memoryLimit, signal, seed } = settings;
  await checkJob(file, options, settings.checkpoint, files);

  const checkUnchanged = await files.watch(file);
  const data = await readForJob(file, options, settings, adapter);
  adapter.onWarnings(data.warnings);
  const { out, top, distances } = options;
  const keep = adapter.columnNames(options.keep?.filter(Boolean), tableOf(data).columns);
  // A wrong name is refused now, and not after the fit.
  if (out !== undefined) keptColumns(out, data, keep);
  checkModelFits(options.model, settings.clusters, data.features.length);

  const { weights } = data;
  const earlier = earlierOf(options);
  const areChosen =
    (algorithm.tags.input === 'categories' && options.features) ||
    (earlier && !settings.encode && settings.text === undefined);
  const features = areChosen ? data.features : undefined;
  const model = await adapter
    .watch(settings.tolerance, ({ onCenters, ...listeners }) =>
      runFit(algorithm, data, { ...fitOptions, ...listeners, weights, features }, { onCenters }),
    )
    .catch((error) => rethrowInFile(error, data));

  const passes = { threads, memoryLimit, missing: keepOrSkip(model.params.missing) };
  const run = { ...passes, weights, signal };
  let assessed: Promise<Assessment> | undefined;
  const assessment = (): Promise<Assessment> => {
    assessed ??= assess(model, data, { ...run, seed, repeats: options.assess ? undefined : 0 });
    return assessed;
  };
  const writing = { ...passes, top, distances, keep };
  const outputs = new JobOutputs({ file, options, model, data, run, writing, assessment }, adapter);
  for (const kind of OUTPUTS) {
    const path = options[kind];
    if (path !== undefined) await files.write(path, await outputs.contents(kind, path));
    // The model is that of the rows as they were read, so it is kept in any case.
    if (kind === 'model') await checkUnchanged();
  }

  const analyses: JobResult['analyses'] = { assessment: await assessment() };
  // A scan has checked already.
  const verdicts = model.scan ? [] : structureWarnings(analyses.assessment.structure);
  adapter.onWarnings(verdicts);
  model.warnings.push(...verdicts);
  if (earlier && !algorithm.tags.findsClusters)
    analyses.changes = await changesFrom(earlier, model, data, { threads, memoryLimit, signal });
  if (options.stability)
    analyses.stability = await outlierStability(data, { ...fitOptions, weights, repeats: options.stability });
  if (data.truth) analyses.scores = await score(model, data, data.truth);
  if (options.indices) analyses.indices = await validity(model, data, { threads, weights, signal });
  return { model, data, outputs, choseFuzzifier: 'm' in settings && settings.m === 'auto', analyses };
}

/** Scores the labels of the complete rows that have a class. Outliers count as one more cluster. */
async function score(model: Model, data: FileData, truth: readonly string[]): Promise<Scores> {
  const { agreement } = await import('../metrics/agreement.js');
  const { labels } = model;
  const skipped = new Set(model.skipped > 0 ? await skippedRows(findAlgorithm(model.algorithm), model, data) : []);
  const isScored = (_: unknown, row: number): boolean => !skipped.has(row) && truth[row] !== '';
  if (!labels.some(isScored))
    throw new InputError('no-truth', phrase`The column given to ${optionName('truth')} is empty. Name another.`);
  return agreement(labels.filter(isScored), truth.filter(isScored));
}
