import { script, style } from './page.generated.js';
import type { ReportData } from './report-data.js';

const POLICY = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:";

/** A report as one page, which holds its data and the script that draws it. */
export function reportHtml(reportData: ReportData): string {
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<title>${reportData.title.replace(/[&<]/g, (mark) => `&#${mark.charCodeAt(0)};`)}</title>
<link rel="icon" href="data:,">
<style>${style}</style>
<body>
<noscript>This report draws itself with JavaScript.</noscript>
<script type="application/json" id="digest">${JSON.stringify(reportData).replaceAll('<', '\\u003c')}</script>
<script>${script}</script>
</html>
`;
}
