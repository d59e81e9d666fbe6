import type { Category, Data } from '../data/matrix.js';
import type { Model } from '../model/model.js';
import { resolveOptions } from '../option-spec.js';
import { buildReportData } from './build-data.js';
import { reportHtml } from './html.js';
import { REPORT_OPTIONS, type ReportOptions } from './options.js';

export type { ReportOptions };

/** A report of a model, as one HTML file that needs no network. It holds the values and names of some of the rows. */
export async function createReport(
  model: Model<Category> | Model,
  data: Data,
  options: ReportOptions = {},
): Promise<string> {
  const resolved = resolveOptions<Required<ReportOptions>>('createReport', REPORT_OPTIONS, options);
  const [reportData] = await buildReportData(model as Model, data, resolved);
  return reportHtml(reportData);
}
