import type { Warning } from '../errors.js';
import type { Assessment } from '../fitting/assess/assess.js';
import type { FileData } from '../io/reading/read.js';
import { resolveOptions } from '../option-spec.js';
import { reportDataOf } from '../report/build-data.js';
import { reportHtml } from '../report/html.js';
import { REPORT_OPTIONS, type ReportOptions } from '../report/options.js';
import type { Study } from '../report/study/study.js';

/** The HTML of a report on a file. `word` gives the text of each warning. */
export async function reportOf(
  study: Study,
  assessment: Assessment,
  data: FileData,
  options: ReportOptions,
  word: (warning: Warning) => string,
): Promise<string> {
  const [reportData] = await reportDataOf(study, assessment, data, resolveOptions('fit', REPORT_OPTIONS, options));
  return reportHtml({ ...reportData, warnings: [...data.warnings, ...study.model.warnings].map(word) });
}
