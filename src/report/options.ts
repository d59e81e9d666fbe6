import type { Assessment } from '../fitting/assess/assess.js';
import { RUN_OPTIONS, type RunOptions, WEIGHTS } from '../model/options.js';
import { type OptionSpecs, wholeNumber } from '../option-spec.js';

/** The options of `createReport`. */
export interface ReportOptions extends RunOptions {
  /** The report's heading. Default `'Clusters'`. */
  title?: string;
  /** The most rows that are drawn. Default 5,000. */
  sampleSize?: number;
  /** The column that names the rows. Default: a column of text that tells them apart, if there is one. */
  label?: string;
  /** A weight for each row. Give those of the fit. A table from `readTable` brings its own. */
  weights?: ArrayLike<number>;
  /** What `assess` gave, for the report to show each cluster's stability too. Default: only the verdict is taken. */
  assessment?: Assessment;
}

const TEXT = { expects: 'text', accepts: (value: unknown): boolean => typeof value === 'string' };

export const REPORT_OPTIONS: OptionSpecs<ReportOptions> = {
  ...RUN_OPTIONS,
  backend: {
    ...RUN_OPTIONS.backend,
    help: 'where to compute (default: where the model was fitted)',
    default: undefined,
  },
  missing: {
    ...RUN_OPTIONS.missing,
    help: 'what to do with incomplete rows (default: keep if the fit did, and else skip)',
    default: undefined,
  },
  title: { help: 'the heading', default: 'Clusters', ...TEXT },
  sampleSize: { help: 'the most rows to draw', default: 5000, ...wholeNumber(1, 100000) },
  label: { help: 'the column that names the rows (default: one of text that tells them apart)', ...TEXT },
  weights: WEIGHTS,
  assessment: {
    help: 'what assess gave',
    expects: 'the result of assess',
    accepts: (value) => Array.isArray(Object(value).stability) && typeof Object(value).structure === 'object',
    kind: 'object',
  },
};
