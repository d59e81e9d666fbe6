import type { Warning } from '../errors.js';
import type { FileData } from '../io/reading/read.js';
import type { Model } from '../model/model.js';
import { resolveOptions } from '../option-spec.js';
import { buildReportData } from '../report/build-data.js';
import { reportHtml } from '../report/html.js';
import type { ReportOptions } from '../report/options.js';
import { REPORT_OPTIONS } from '../report/options.js';
/** The HTML of a report on a file. `word` gives the text of each warning. */
export async function reportOf(
  model: Model,
  data: FileData,
  options: ReportOptions,
  word: (warning: Warning) => string,
): Promise<string> {
  const [reportData] = await buildReportData(model, data, resolveOptions('fit', REPORT_OPTIONS, options));
  return reportHtml({ ...reportData, warnings: [...data.warnings, ...model.warnings].map(word) });
}
