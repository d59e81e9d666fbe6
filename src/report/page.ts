/** The script inside a report. */
import type { ReportData } from './report-data.js';
import { element, prepareForPrint, withWholeFlags } from './view/elements.js';
import { descriptionCard, detailCards, scatterCard, verdictCard } from './view/sections.js';

const reportData: ReportData = JSON.parse(document.getElementById('digest')?.textContent ?? '');
document.body.append(
  element(
    'main',
    { className: 'report' },
    element('h1', {}, reportData.title),
    element('p', { className: 'summary' }, reportData.summary),
    element(
      'div',
      { className: 'cards' },
      verdictCard(reportData),
      ...reportData.warnings.map((warning) => element('p', { className: 'warning wide' }, ...withWholeFlags(warning))),
      descriptionCard(reportData),
      scatterCard(reportData),
      ...detailCards(reportData),
    ),
    element(
      'p',
      { className: 'note' },
      `${reportData.method} Made by softmeans, and drawn with Observable Plot and D3.`,
    ),
  ),
);
prepareForPrint();
