import { type OptionSpecs, wholeNumber } from '../option-spec.js';

/** The options of `createReport`. */
export interface ReportOptions {
  /** The report's heading. Default `'Clusters'`. */
  title?: string;
  /** The most rows that are drawn, and that the clusters are described by. Default 5,000. */
  sampleSize?: number;
  /** The column that names the rows. Default: a column of text that tells them apart, if there is one. */
  label?: string;
}

const TEXT = { expects: 'text', accepts: (value: unknown): boolean => typeof value === 'string' };

export const REPORT_OPTIONS: OptionSpecs<ReportOptions> = {
  title: { help: 'the heading', default: 'Clusters', ...TEXT },
  sampleSize: { help: 'the most rows to draw', default: 5000, ...wholeNumber(1, 100000) },
  label: { help: 'the column that names the rows (default: one of text that tells them apart)', ...TEXT },
};
