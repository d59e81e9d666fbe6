/** The script inside a report. */
import type { ReportData } from './report-data.js';
import { descriptionCards, detailCards, element, scatterCard, verdictCards } from './sections.js';

const reportData: ReportData = JSON.parse(document.getElementById('digest')?.textContent ?? '');
document.body.append(
  element(
    'main',
    { className: 'report' },
    element('h1', {}, reportData.title),
    element('p', { className: 'summary' }, reportData.summary),
    ...reportData.warnings.map((warning) => element('p', { className: 'warning' }, warning)),
    element(
      'div',
      { className: 'cards' },
      ...verdictCards(reportData),
      ...descriptionCards(reportData),
      scatterCard(reportData),
      ...detailCards(reportData),
    ),
    element('p', { className: 'note' }, 'Made by softmeans. Drawn with Observable Plot and D3.'),
  ),
);
