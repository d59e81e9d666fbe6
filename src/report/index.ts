import type { Category, Data } from '../data/matrix.js';
import type { Model } from '../model/model.js';
import { type OptionSpecs, resolveOptions, wholeNumber } from '../option-spec.js';
import { buildReportData } from './build-data.js';
import { script, style } from './page.generated.js';

export interface ReportOptions {
  /** The report's heading. Default `'Clusters'`. */
  title?: string;
  /** The most rows that are drawn and examined. Default 5,000. */
  sampleSize?: number;
}

const OPTIONS: OptionSpecs<ReportOptions> = {
  title: { help: 'the heading', default: 'Clusters', expects: 'text', accepts: (value) => typeof value === 'string' },
  sampleSize: { help: 'the most rows to draw', default: 5000, ...wholeNumber(1, 100000) },
};

const POLICY = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:";

/** A report of a model, as one HTML file that needs no network. It holds values of some of the rows. */
export async function createReport(
  model: Model<Category> | Model,
  data: Data,
  options: ReportOptions = {},
): Promise<string> {
  const { title, sampleSize } = resolveOptions<Required<ReportOptions>>('createReport', OPTIONS, options);
  const [reportData] = await buildReportData(model as Model, data, title, sampleSize);
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<title>${title.replace(/[&<]/g, (mark) => `&#${mark.charCodeAt(0)};`)}</title>
<link rel="icon" href="data:,">
<style>${style}</style>
<body>
<noscript>This report draws itself with JavaScript.</noscript>
<script type="application/json" id="digest">${JSON.stringify(reportData).replaceAll('<', '\\u003c')}</script>
<script>${script}</script>
</html>
`;
}
