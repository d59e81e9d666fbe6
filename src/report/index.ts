import type { Category, Data } from '../data/matrix.js';
import type { Model } from '../model/model.js';
import { resolveOptions } from '../option-spec.js';
import { buildReportData } from './build-data.js';
import { REPORT_OPTIONS, type ReportOptions } from './options.js';
import { script, style } from './page.generated.js';

export type { ReportOptions };

const POLICY = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:";

/** A report of a model, as one HTML file that needs no network. It holds the values and names of some of the rows. */
export async function createReport(
  model: Model<Category> | Model,
  data: Data,
  options: ReportOptions = {},
): Promise<string> {
  const resolved = resolveOptions<Required<ReportOptions>>('createReport', REPORT_OPTIONS, options);
  const [reportData] = await buildReportData(model as Model, data, resolved);
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<title>${resolved.title.replace(/[&<]/g, (mark) => `&#${mark.charCodeAt(0)};`)}</title>
<link rel="icon" href="data:,">
<style>${style}</style>
<body>
<noscript>This report draws itself with JavaScript.</noscript>
<script type="application/json" id="digest">${JSON.stringify(reportData).replaceAll('<', '\\u003c')}</script>
<script>${script}</script>
</html>
`;
}
