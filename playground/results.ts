/** All of the page but its form, as the state has it. */

import { card, chartIn, element, fitted, saveButton, tableOf } from '../src/report/view/elements.js';
import { convergence } from '../src/report/view/figures.js';
import { descriptionCard, detailCards, scatterNote, verdictCard } from '../src/report/view/sections.js';
import { codeFor } from './code.js';
import { byId, fill } from './dom.js';
import type { Outcome, View } from './messages.js';
import { noticeBox } from './notices.js';
import { drawView } from './stage.js';
import { type Actions, currentRequest, isStale, type State, usedColumns } from './state.js';

function statusOf({ activity, message, result, inspection }: State): string {
  if (activity) return activity.text;
  const ready = inspection?.size ? `${inspection.size}. Choose an algorithm, and press Run.` : '';
  return [message, result?.outcome.reportData.summary ?? ready].filter(Boolean).join(' ');
}

function viewOf({ activity, result, inspection, showsField }: State): View | null {
  const { outcome } = result ?? {};
  return activity?.view ?? outcome?.pictures.at(showsField ? -1 : 0) ?? outcome?.reportData ?? inspection?.view ?? null;
}

function renderStage(state: State): void {
  const { activity, result, inspection, showsField } = state;
  const view = viewOf(state);
  const outcome = activity?.view ? undefined : result?.outcome;
  const field = showsField ? (outcome?.field ?? null) : null;
  const plot = view && 'dots' in view ? view : null;
  const stage = byId('stage');
  const isReady = inspection?.problem === null;
  fill('stage', [view, field, isReady], () => [
    view
      ? drawView(view, field, stage.clientWidth)
      : isReady && element('p', { className: 'note' }, 'These rows can be drawn once they have been clustered.'),
  ]);
  byId('reading').textContent =
    plot && !activity?.view ? scatterNote({ ...plot, rows: outcome?.reportData.rows ?? inspection?.rows ?? 0 }) : '';
  byId('field-switch').hidden = !(outcome?.field || (outcome?.pictures.length ?? 0) > 1);
  fill('save', [plot !== null], () => [plot && saveButton('The rows', () => chartIn(stage))]);
}

function downloadsOf({ downloads }: Outcome, actions: Actions): HTMLElement[] {
  return Object.entries(downloads).map(([title, files]) => {
    const formats = files.map((file) => element('option', { value: file }, file.slice(file.indexOf('.'))));
    const format = element('select', { ariaLabel: `Format of the ${title}` }, ...formats);
    const button = element(
      'button',
      { type: 'button', onclick: () => actions.download(format.value) },
      `Download ${title}`,
    );
    return element('span', { className: 'download' }, button, files.length > 1 && format);
  });
}

function detailsOf({ reportData, findings }: Outcome): (HTMLElement | null | false)[] {
  const notes =
    findings.length > 0 &&
    element(
      'section',
      { className: 'card wide' },
      ...findings.map((line) => element('p', { className: 'finding' }, line)),
    );
  return [
    verdictCard(reportData),
    notes,
    descriptionCard(reportData),
    ...detailCards(reportData),
    element('p', { className: 'note wide' }, reportData.method),
  ];
}

function comparisonOf({ comparison }: State, isOld: boolean): HTMLElement | null {
  if (!comparison) return null;
  const { job, table, refusals, verdict } = comparison;
  const note = `The whole job of ${job}${isOld ? ', with earlier settings' : ''}. Labels and objectives are compared with the first's. Times include compiling, and a GPU may be one in software.`;
  const lines = refusals.map((line) => element('p', { className: 'finding' }, line));
  const body = element(
    'div',
    {},
    verdict && element('p', { className: 'finding' }, element('strong', {}, verdict)),
    tableOf(table),
    ...lines,
  );
  return card('Back ends', note, body);
}

/** Sets whether a button can be used. Unlike `disabled`, this leaves it the focus. */
function allow(button: HTMLElement, isAllowed: boolean): void {
  button.ariaDisabled = String(!isAllowed);
}

export function renderResults(stateOf: () => State, actions: Actions): void {
  const state = stateOf();
  const { source, inspection, activity, result, comparison, check } = state;
  const isOld = isStale(state, result);
  const isFitting = activity?.isFit === true;
  const outcome = isFitting ? undefined : result?.outcome;
  byId('name').textContent = source?.name ?? 'No data';
  byId('status').textContent = statusOf(state);
  const progress = byId<HTMLProgressElement>('progress');
  progress.style.visibility = activity ? 'visible' : 'hidden';
  if (activity?.done === undefined) progress.removeAttribute('value');
  else progress.value = activity.done;
  byId('stale').hidden = !isOld || isFitting;
  document.body.classList.toggle('stale', isOld || (isFitting && !activity.view && result !== null));
  byId('view').ariaBusy = String(activity !== null);

  const problem = state.problem ?? inspection?.problem;
  fill('error', [problem?.message], () => [problem && noticeBox(problem, stateOf, actions)]);
  const notices = isFitting ? activity.notices : (outcome?.notices ?? inspection?.notices ?? []);
  fill(
    'warnings',
    notices.map(({ message }) => message),
    () => notices.map((notice) => noticeBox(notice, stateOf, actions)),
  );

  renderStage(state);
  const steps = activity?.steps.filter(({ shift }) => shift > 0) ?? [];
  fill('details', [outcome, steps.at(-1)], () =>
    outcome
      ? detailsOf(outcome)
      : [
          steps.length > 1 &&
            card(
              'Convergence',
              'So far.',
              fitted((room) => convergence([steps], room), byId('stage').clientWidth),
              'wide',
            ),
        ],
  );
  fill('downloads', [result], () => (result ? downloadsOf(result.outcome, actions) : []));
  const isOldComparison = isStale(state, comparison);
  fill('comparison', [comparison, isOldComparison], () => [comparisonOf(state, isOldComparison)]);
  byId('checked').hidden = check === null;
  byId('check-text').textContent = check;
  byId('code').textContent = codeFor(
    source?.kind ?? 'table',
    result?.request ?? currentRequest(state),
    result?.features ?? usedColumns(state),
  );

  for (const button of [...['run', 'compare'].map((id) => byId(id)), ...byId('downloads').querySelectorAll('button')])
    allow(button, !activity && source !== null);
  allow(byId('check'), !activity);
  allow(byId('cancel'), activity !== null);
}
