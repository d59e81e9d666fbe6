/** The options of the job that fits a file. They go beside those of its algorithm, and of reading a file. */

import { findAlgorithm } from '../algorithms/registry.js';
import { InputError } from '../errors.js';
import { COLUMN_NAME, type CommonOptions, type Settings } from '../fitting/options/common.js';
import { isModel } from '../fitting/options/earlier-model.js';
import type { FileOptions } from '../io/options.js';
import { FILE_OPTIONS } from '../io/options.js';
import type { WriteOptions } from '../io/writing/labelled-table.js';
import { WRITE_OPTIONS } from '../io/writing/labelled-table.js';
import { checkFormat, LABEL_FORMATS, MODEL_FORMATS, TABLE_FORMATS } from '../io/writing/output-format.js';
import { RECORD_FORMATS } from '../io/writing/records.js';
import { keepOrSkip } from '../model/missing.js';
import type { Model } from '../model/model.js';
import { definedOnly, type OptionSpecs, resolveOptions, SWITCH } from '../option-spec.js';
import { optionName, phrase, setting } from '../phrase.js';
import { REPORT_OPTIONS } from '../report/options.js';
import type { JobFiles } from './adapter.js';
export interface JobOptions extends FileOptions, Pick<WriteOptions, 'keep' | 'top' | 'distances'> {
  algorithm: string;
  /** The columns to use, and those to leave out. */
  features?: readonly string[];
  ignore?: readonly string[];
  /** The columns of the rows' weights, of their known classes, and of their names. */
  weights?: string;
  truth?: string;
  label?: string;
  /** The files to write: the labelled rows, the model, the report, the description, and the Fisher features. */
  out?: string;
  model?: string;
  report?: string;
  profiles?: string;
  fisher?: string;
  /** Whether to measure each cluster's stability, beside the verdict that every job has. */
  assess?: boolean;
  /** Whether to compute the validity indices. */
  indices?: boolean;
  /** The number of splits over which to measure the stability of outliers. */
  stability?: number;
}

const OWN_OPTIONS: Record<Exclude<keyof JobOptions, keyof FileOptions>, null> = {
  algorithm: null,
  features: null,
  ignore: null,
  weights: null,
  truth: null,
  label: null,
  out: null,
  keep: null,
  top: null,
  distances: null,
  model: null,
  report: null,
  profiles: null,
  fisher: null,
  assess: null,
  indices: null,
  stability: null,
};

/** The files that a job can write, in the order in which it does. */
export const OUTPUTS = ['model', 'out', 'profiles', 'report', 'fisher'] as const;
export type OutputKind = (typeof OUTPUTS)[number];

/** The job's own options that name no file and no list of columns. */
export const JOB_OPTIONS: OptionSpecs<Pick<JobOptions, 'weights' | 'truth' | 'label' | 'assess' | 'indices'>> = {
  weights: { help: "a column with each row's weight", ...COLUMN_NAME },
  truth: { help: 'a column of known classes, to score the result against', ...COLUMN_NAME },
  label: { help: REPORT_OPTIONS.label.help, ...COLUMN_NAME },
  assess: { help: "also measure each cluster's stability, by bootstrap refits", ...SWITCH },
  indices: { help: 'add the validity indices to the result', ...SWITCH },
};

/** The model that a job starts from, if any. */
export function earlierOf(options: JobOptions): Model | undefined {
  const { init } = options as CommonOptions;
  return isModel(init) ? (init as Model) : undefined;
}

/** The options that a job passes on to its fit. On a file, incomplete rows are skipped by default. */
export function fitOptionsOf(options: JobOptions): Record<string, unknown> {
  const others = Object.entries(definedOnly(options)).filter(
    ([name]) => !(name in OWN_OPTIONS || name in FILE_OPTIONS),
  );
  const given = Object.fromEntries(others);
  const implied = findAlgorithm(options.algorithm).implied?.({ ...given, missing: 'error' } as Settings & typeof given);
  return { missing: keepOrSkip(earlierOf(options)?.params.missing ?? implied?.missing), ...given };
}

/** Refuses options that do not go together, and outputs that could not be written, before any work is done. */
export async function checkJob(
  file: string,
  options: JobOptions,
  checkpoint: string | undefined,
  files: JobFiles,
): Promise<void> {
  const { algorithm, out, model, report, profiles, fisher, stability, top } = options;
  if (stability !== undefined && !(algorithm === 'one-class-pcm' && Number.isInteger(stability) && stability > 0)) {
    throw new InputError(
      'invalid-option',
      phrase`${optionName('stability')} takes a whole number of splits, and goes with ${setting('algorithm', 'one-class-pcm')}.`,
    );
  }
  resolveOptions('fit', WRITE_OPTIONS, { top });
  const idle = (['keep', 'distances', 'top'] as const).find(
    (name) => options[name] !== undefined && options[name] !== false,
  );
  if (idle && out === undefined)
    throw new InputError(
      'invalid-option',
      phrase`${optionName(idle)} says what ${optionName('out')} holds. Name a file with ${optionName('out')}.`,
    );
  await files.checkOutputs([out, model, report, profiles, fisher, checkpoint], [file]);
  checkFormat(out, ...LABEL_FORMATS);
  checkFormat(fisher, ...TABLE_FORMATS);
  checkFormat(profiles, ...RECORD_FORMATS);
  checkFormat(model, ...MODEL_FORMATS);
  checkFormat(report, 'html');
}
