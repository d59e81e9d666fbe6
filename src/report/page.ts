/** The script inside a report. */
import type { Digest } from './report-data.js';
import { detailCards, element, scatterCard } from './sections.js';

const digest: Digest = JSON.parse(document.getElementById('digest')?.textContent ?? '');
document.body.append(
  element(
    'main',
    { className: 'report' },
    element('h1', {}, digest.title),
    element('p', { className: 'summary' }, digest.summary),
    ...digest.warnings.map((warning) => element('p', { className: 'warning' }, warning)),
    element('div', { className: 'cards' }, scatterCard(digest), ...detailCards(digest)),
    element('p', { className: 'note' }, 'Made by softmeans. Drawn with Observable Plot and D3.'),
  ),
);
