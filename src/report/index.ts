import type { Category, Data } from '../data/matrix.js';
import type { Model } from '../model/model.js';
import { RUN_OPTIONS, WEIGHTS } from '../model/options.js';
import { resolveOptions } from '../option-spec.js';
import { buildReportData, type ReportSettings } from './build-data.js';
import type { DescribeOptions, Description } from './description.js';
import { reportHtml } from './html.js';
import { REPORT_OPTIONS, type ReportOptions } from './options.js';
import { studyModel } from './study/study.js';

export type { DescribeOptions, Description, ReportOptions };

/** The size, means, medians and categories of each cluster: exact, from all rows, and in the data's own units. */
export async function describe(
  model: Model<Category> | Model,
  data: Data,
  options: DescribeOptions = {},
): Promise<Description> {
  resolveOptions('describe', { ...RUN_OPTIONS, weights: WEIGHTS }, options);
  return (await studyModel(model as Model, data, options, { caller: 'describe', drawn: 0, needsMedians: true }))
    .description;
}

/** A report of a model, as one HTML file that needs no network. It holds the values and names of some of the rows. */
export async function createReport(
  model: Model<Category> | Model,
  data: Data,
  options: ReportOptions = {},
): Promise<string> {
  const resolved = resolveOptions<ReportSettings>('createReport', REPORT_OPTIONS, options);
  const [reportData] = await buildReportData(model as Model, data, resolved);
  return reportHtml(reportData);
}
