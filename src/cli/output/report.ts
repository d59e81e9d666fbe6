import type { FileData } from '../../io/reading/read.js';
import type { Model } from '../../model/model.js';
import { resolveOptions } from '../../option-spec.js';
import { buildReportData } from '../../report/build-data.js';
import { reportHtml } from '../../report/html.js';
import { REPORT_OPTIONS, type ReportOptions } from '../../report/options.js';
import { cliMessage } from './wording.js';

/** The HTML of a report whose warnings name flags, and not options. */
export async function createCliReport(model: Model, data: FileData, options: ReportOptions): Promise<string> {
  const [reportData] = await buildReportData(model, data, resolveOptions('fit', REPORT_OPTIONS, options));
  return reportHtml({ ...reportData, warnings: [...data.warnings, ...model.warnings].map(cliMessage) });
}
