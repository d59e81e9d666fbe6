/** The job of fitting a file: it checks, reads, fits, writes and scores. It prints nothing, and knows no flag. */

import { basename } from 'node:path';
import { fisherFeatures } from '../algorithms/kernel/analysis/fisher.js';
import type { Stability } from '../algorithms/kernel/analysis/stability.js';
import { outlierStability } from '../algorithms/kernel/analysis/stability.js';
import { findAlgorithm } from '../algorithms/registry.js';
import type { Warning } from '../errors.js';
import { InputError } from '../errors.js';
import { runFit } from '../fitting/fit.js';
import type { CommonOptions } from '../fitting/options/common.js';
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
import type { Model } from '../model/model.js';
import { skippedRows } from '../model/predict.js';
import { validity } from '../model/validity.js';
import { optionName, phrase } from '../phrase.js';
import type { JobOptions } from './options.js';
import { checkJob, fitOptionsOf } from './options.js';

type Listeners = Pick<CommonOptions, 'onProgress' | 'onPhase' | 'onWarning'>;

/** What an interface, such as the command line, does in its own way. */
export interface JobAdapter {
  /** The columns that an option's list stands for, once the file's columns are known. */
  columnNames(given: readonly string[] | undefined, columns: readonly string[]): readonly string[] | undefined;
  /** Is told what the reader assumed or left out, before the fit begins. */
  onRead(warnings: readonly Warning[]): void;
  /** Runs the fit, with any listeners of its own. */
  watch(tolerance: number, fit: (listeners: Listeners) => Promise<Model>): Promise<Model>;
  /** The text of a warning in a report. */
  word(warning: Warning): string;
}

export interface JobResult {
  model: Model;
  /** The file's rows. They stay open, for the caller to close. */
  data: FileData;
  analyses: { scores?: Scores; indices?: Indices; stability?: Stability };
}

export async function fitFile(file: string, options: JobOptions, adapter: JobAdapter): Promise<JobResult> {
  const algorithm = findAlgorithm(options.algorithm);
  const fitOptions = fitOptionsOf(options);
  const settings = resolveSettings(algorithm, fitOptions);
  const { threads, memoryLimit } = settings;
  await checkJob(file, options, settings.checkpoint);

  const categorical = algorithm.tags.input === 'categories';
  const checkUnchanged = await watchFiles(await filesOfTable(file), true);
  const data = await read(file, options, { ...settings, categorical }, adapter);
  adapter.onRead(data.warnings);
  const { out, top, distances, report, fisher, label } = options;
  const keep = adapter.columnNames(options.keep?.filter(Boolean), tableOf(data).columns);
  // A wrong name is refused now, and not after the fit.
  if (out !== undefined) keptColumns(out, data, keep);
  checkModelFits(options.model, settings.clusters, data.features.length);

  const { weights } = data;
  const features = categorical && options.features ? data.features : undefined;
  const model = await adapter
    .watch(settings.tolerance, (listeners) =>
      runFit(algorithm, data, { ...fitOptions, ...listeners, weights, features }),
    )
    .catch((error) => rethrowInFile(error, data));

  // The model is that of the rows as they were read, so it is kept in any case.
  await saveModel(options.model, model);
  await checkUnchanged();
  if (out !== undefined) await writeLabels(out, data, model, { threads, memoryLimit, top, distances, keep });
  if (report !== undefined) {
    const { reportOf } = await import('./report.js');
    const title = file === '-' ? undefined : basename(file);
    await writeOutput(report, [await reportOf(model, data, { label, title }, adapter.word)]);
  }
  if (fisher !== undefined) await writeMatrix(fisher, 'fisher', await fisherFeatures(model, data, { threads }));

  const analyses: JobResult['analyses'] = {};
  if (options.stability)
    analyses.stability = await outlierStability(data, { ...fitOptions, weights, repeats: options.stability });
  if (data.truth) analyses.scores = await score(model, data, data.truth);
  if (options.indices) analyses.indices = await validity(model, data, { threads, weights });
  return { model, data, analyses };
}

function read(
  file: string,
  options: JobOptions,
  { memoryLimit, missing, missingValues, encode, categorical }: Omit<ReadOptions, 'weights'>,
  { columnNames }: JobAdapter,
): Promise<FileData> {
  const [layout] = splitFileOptions(options);
  const { weights, truth, label } = options;
  return readFile(file, { ...layout, memoryLimit }, ({ columns }) => {
    const features = columnNames(options.features, columns);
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
