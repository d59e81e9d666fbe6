/** The job of fitting a file: it checks, reads, fits, writes and scores. It prints nothing, and knows no flag. */

import { basename } from 'node:path';
import { fisherFeatures } from '../algorithms/kernel/analysis/fisher.js';
import type { Stability } from '../algorithms/kernel/analysis/stability.js';
import { outlierStability } from '../algorithms/kernel/analysis/stability.js';
import { findAlgorithm } from '../algorithms/registry.js';
import type { Warning } from '../errors.js';
import { InputError } from '../errors.js';
import { type Assessment, assess } from '../fitting/assess/assess.js';
import { structureWarnings } from '../fitting/assess/structure.js';
import { runFit } from '../fitting/fit.js';
import type { CommonOptions } from '../fitting/options/common.js';
import { columnsOf, isModel } from '../fitting/options/earlier-model.js';
import { resolveSettings } from '../fitting/options/settings.js';
import type { ReadOptions } from '../io/options.js';
import { splitFileOptions } from '../io/options.js';
import { watchFiles } from '../io/reading/changes.js';
import { columnIndex } from '../io/reading/columns.js';
import { filesOfTable } from '../io/reading/open.js';
import { rethrowInFile } from '../io/reading/places.js';
import type { FileData } from '../io/reading/read.js';
import { readFile, tableOf } from '../io/reading/read.js';
import { checkModelFits, saveModel, writeOutput } from '../io/writing/output.js';
import { keptColumns, writeLabels, writeMatrix } from '../io/writing/write.js';
import type { Scores } from '../metrics/agreement.js';
import type { Indices } from '../metrics/compute.js';
import { keepOrSkip } from '../model/missing.js';
import type { Model } from '../model/model.js';
import { skippedRows } from '../model/predict.js';
import { validity } from '../model/validity.js';
import { optionName, phrase } from '../phrase.js';
import type { Study } from '../report/study/study.js';
import { type Changes, changesFrom } from './changes.js';
import type { JobOptions } from './options.js';
import { checkJob, fitOptionsOf } from './options.js';
import { writeProfiles } from './profiles.js';

type Listeners = Pick<CommonOptions, 'onProgress' | 'onPhase' | 'onWarning'>;

/** What an interface, such as the command line, does in its own way. */
export interface JobAdapter {
  /** The columns that an option's list stands for, once the file's columns are known. */
  columnNames(given: readonly string[] | undefined, columns: readonly string[]): readonly string[] | undefined;
  /** Is told the warnings that are not the fit's own: the reader's before it begins, and the verdict's after it. */
  onWarnings(warnings: readonly Warning[]): void;
  /** Runs the fit, with any listeners of its own. */
  watch(tolerance: number, fit: (listeners: Listeners) => Promise<Model>): Promise<Model>;
  /** The text of a warning in a report. */
  word(warning: Warning): string;
}

export interface JobResult {
  model: Model;
  /** The file's rows. They stay open, for the caller to close. */
  data: FileData;
  /** Describes the clusters. The rows are read for that once, however often it is called. */
  study(): Promise<Study>;
  /** Whether the fuzzifier was chosen from the data. */
  choseFuzzifier: boolean;
  analyses: { assessment: Assessment; changes?: Changes; scores?: Scores; indices?: Indices; stability?: Stability };
}

const loadStudy = (): Promise<typeof import('../report/study/study.js')> => import('../report/study/study.js');

export async function fitFile(file: string, options: JobOptions, adapter: JobAdapter): Promise<JobResult> {
  const algorithm = findAlgorithm(options.algorithm);
  const fitOptions = fitOptionsOf(options);
  const settings = resolveSettings(algorithm, fitOptions);
  const { threads, memoryLimit } = settings;
  await checkJob(file, options, settings.checkpoint);

  const categorical = algorithm.tags.input === 'categories';
  const checkUnchanged = await watchFiles(await filesOfTable(file), true);
  const earlier = isModel(fitOptions.init) ? (fitOptions.init as Model) : undefined;
  const data = await read(
    file,
    options,
    { ...settings, categorical, features: earlier && columnsOf(earlier) },
    adapter,
  );
  adapter.onWarnings(data.warnings);
  const { out, top, distances, report, profiles, fisher, label } = options;
  const keep = adapter.columnNames(options.keep?.filter(Boolean), tableOf(data).columns);
  // A wrong name is refused now, and not after the fit.
  if (out !== undefined) keptColumns(out, data, keep);
  checkModelFits(options.model, settings.clusters, data.features.length);

  const { weights } = data;
  const features = (categorical && options.features) || (earlier && !settings.encode) ? data.features : undefined;
  const model = await adapter
    .watch(settings.tolerance, (listeners) =>
      runFit(algorithm, data, { ...fitOptions, ...listeners, weights, features }),
    )
    .catch((error) => rethrowInFile(error, data));

  // The model is that of the rows as they were read, so it is kept in any case.
  await saveModel(options.model, model);
  await checkUnchanged();
  if (out !== undefined) await writeLabels(out, data, model, { threads, memoryLimit, top, distances, keep });
  const run = { threads, memoryLimit, weights, missing: keepOrSkip(model.params.missing) };
  const assessment = await assess(model, data, {
    ...run,
    seed: settings.seed,
    repeats: options.assess ? undefined : 0,
  });
  // A scan has checked already.
  const verdicts = model.scan ? [] : structureWarnings(assessment.structure);
  adapter.onWarnings(verdicts);
  model.warnings.push(...verdicts);
  let studied: Promise<Study> | undefined;
  const study = (): Promise<Study> => {
    studied ??= loadStudy().then(({ studyModel }) =>
      studyModel(model, data, run, { caller: 'fit', needsMedians: profiles !== undefined }),
    );
    return studied;
  };
  if (profiles !== undefined) await writeProfiles(profiles, await study(), assessment);
  if (report !== undefined) {
    const { reportOf } = await import('./report.js');
    const title = file === '-' ? undefined : basename(file);
    await writeOutput(report, [await reportOf(await study(), assessment, data, { label, title }, adapter.word)]);
  }
  if (fisher !== undefined) await writeMatrix(fisher, 'fisher', await fisherFeatures(model, data, { threads }));

  const analyses: JobResult['analyses'] = { assessment };
  if (earlier && !algorithm.tags.findsClusters)
    analyses.changes = await changesFrom(earlier, model, data, { threads, memoryLimit });
  if (options.stability)
    analyses.stability = await outlierStability(data, { ...fitOptions, weights, repeats: options.stability });
  if (data.truth) analyses.scores = await score(model, data, data.truth);
  if (options.indices) analyses.indices = await validity(model, data, { threads, weights });
  return { model, data, study, choseFuzzifier: 'm' in settings && settings.m === 'auto', analyses };
}

function read(
  file: string,
  options: JobOptions,
  { memoryLimit, missing, missingValues, encode, categorical, features: earlier }: Omit<ReadOptions, 'weights'>,
  { columnNames }: JobAdapter,
): Promise<FileData> {
  const [layout] = splitFileOptions(options);
  const { weights, truth, label } = options;
  return readFile(file, { ...layout, memoryLimit }, ({ columns, header }) => {
    const isNamed = header !== null || earlier?.every((name) => columns.includes(name));
    const features = columnNames(options.features, columns) ?? (isNamed && !options.ignore ? earlier : undefined);
    const names = label === undefined ? [] : [columns[columnIndex(label, columns)]];
    // The column of names is no feature, unless it is asked for as one.
    const ignore = [...(columnNames(options.ignore, columns) ?? []), ...(features ? [] : names)];
    return { features, ignore, weights, truth, categorical, missing, missingValues, encode };
  });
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
