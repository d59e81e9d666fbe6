import { proxy, wrap } from 'comlink';
import { messageOf } from '../src/errors.js';
import type { Progress } from '../src/fitting/options/common.js';
import { convergence } from '../src/report/figures.js';
import {
  card,
  descriptionCards,
  detailCards,
  element,
  fitted,
  sampleNote,
  tableOf,
  verdictCards,
} from '../src/report/sections.js';
import { byId, readRequest, showAlgorithm, showColumns } from './form.js';
import { codeFor } from './request.js';
import { SAMPLES } from './samples.js';
import { show } from './stage.js';
import type { Api, Outcome } from './worker.js';

const worker = wrap<Api>(new Worker(new URL('worker.js', import.meta.url), { type: 'module' }));
const samples: HTMLSelectElement = byId('sample');
const LIVE_STEPS = 400;
let outcome: Outcome | null = null;
let queue: Promise<void> = Promise.resolve();

function say(text: string): void {
  byId('status').textContent = text;
}

function showWarnings(warnings: readonly string[]): void {
  byId('warnings').replaceChildren(...warnings.map((warning) => element('p', { className: 'warning' }, warning)));
}

function showCode(): void {
  byId('code').textContent = codeFor(readRequest());
  byId('copy').textContent = 'Copy code';
}

function showOutcome(): void {
  if (!outcome) return;
  const { reportData, field, pictures } = outcome;
  const wanted = byId<HTMLInputElement>('field').checked;
  show(pictures?.at(wanted ? -1 : 0) ?? reportData, wanted ? field : null);
}

function setBusy(busy: boolean): void {
  const hadFocus = document.activeElement === byId('cancel');
  byId<HTMLButtonElement>('cancel').disabled = !busy;
  if (hadFocus) byId('run').focus();
  for (const button of byId('downloads').querySelectorAll('button')) button.disabled = !outcome;
  byId('view').ariaBusy = String(busy);
}

/** One thing at a time. A new one cancels the last. */
function attempt(work: () => Promise<void>): void {
  worker.cancel();
  queue = queue.then(async () => {
    const alert = byId('error');
    const before = byId('status').textContent;
    alert.hidden = true;
    setBusy(true);
    await work().catch((error) => {
      const cancelled = error?.name === 'AbortError';
      say(cancelled ? 'Cancelled.' : before);
      alert.textContent = messageOf(error);
      alert.hidden = cancelled;
      if (!cancelled) alert.scrollIntoView({ block: 'nearest' });
      showOutcome();
    });
    setBusy(false);
  });
}

async function open(source: File | string): Promise<void> {
  say('Reading…');
  const { columns, size, warnings } = await worker.open(source);
  const isText = columns?.every(({ numeric }) => !numeric);
  const { algorithm, options = {} } =
    typeof source === 'string' ? SAMPLES[source] : { algorithm: isText ? 'fkmawcw' : 'fcm', options: {} };
  outcome = null;
  samples.value = typeof source === 'string' ? source : '';
  byId('name').textContent = typeof source === 'string' ? source : source.name;
  for (const id of ['details', 'comparison']) byId(id).replaceChildren();
  showColumns(columns);
  showAlgorithm(algorithm, options);
  showWarnings(warnings);
  showCode();
  show(await worker.view(readRequest().features));
  say(`${size}. Choose an algorithm, and press Run.`);
}

async function run(): Promise<void> {
  let seen: Progress[] = [];
  let live = true;
  say('Starting…');
  byId('view').scrollIntoView({ block: 'nearest' });
  const onStep: Parameters<Api['run']>[2] = async (steps, view) => {
    if (!live) return;
    if (view) show(view);
    const last = steps.at(-1);
    if (!last) return;
    seen = [...seen, ...steps].filter((step) => step.run === last.run).slice(-LIVE_STEPS);
    say(
      `${last.run > 1 ? `Run ${last.run}, iteration` : 'Iteration'} ${last.iteration}, objective ${Number(last.objective.toPrecision(6))}`,
    );
    const width = byId('stage').clientWidth;
    if (last.shift > 0)
      byId('details').replaceChildren(
        card(
          'Convergence',
          'So far.',
          fitted((room) => convergence([seen], room), width),
          true,
        ),
      );
  };
  outcome = await worker.run(readRequest(), byId<HTMLInputElement>('slow').checked, proxy(onStep)).finally(() => {
    live = false;
  });
  const { reportData } = outcome;
  showOutcome();
  showWarnings(reportData.warnings);
  byId('details').replaceChildren(
    ...(outcome.pictures ? [] : [...verdictCards(reportData), ...descriptionCards(reportData)]),
    ...detailCards(reportData),
  );
  say(`${reportData.summary} ${outcome.pictures ? '' : sampleNote(reportData)}`);
}

async function compare(): Promise<void> {
  say('Comparing the back ends…');
  const note = 'The same job on each. Times include loading the rows and compiling, and a GPU may be one in software.';
  await worker.compare(
    readRequest(),
    proxy(async (table) => byId('comparison').replaceChildren(card('Back ends', note, tableOf(table)))),
  );
  byId('comparison').scrollIntoView({ block: 'nearest' });
  say('The back ends are compared below.');
}

async function check(): Promise<void> {
  say('Checking each back end. This takes under a minute…');
  byId('check-text').textContent = await worker.check();
  byId('copy-check').textContent = 'Copy text';
  byId('checked').hidden = false;
  byId('checked').scrollIntoView({ block: 'nearest' });
  say('The check of this machine is below.');
}

/** Has a button copy the text of an element, or else select it. */
function copyOnClick(button: string, text: string): void {
  byId(button).onclick = (): void =>
    void navigator.clipboard.writeText(byId(text).textContent).then(
      () => byId(button).replaceChildren('Copied'),
      () => getSelection()?.selectAllChildren(byId(text)),
    );
}

async function download(kind: string): Promise<void> {
  const file = await worker.download(kind);
  const href = URL.createObjectURL(file);
  element('a', { href, download: file.name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

function openFirst(files: FileList | null | undefined): void {
  const file = files?.[0];
  if (file) attempt(() => open(file));
}

samples.append(
  element('option', { value: '', hidden: true }, 'Choose…'),
  ...Object.keys(SAMPLES).map((name) => element('option', {}, name)),
);
samples.onchange = (): void => {
  const { value } = samples;
  attempt(() => open(value));
};
byId('file').onchange = (): void => {
  const input: HTMLInputElement = byId('file');
  openFirst(input.files);
  input.value = '';
};
for (const type of ['dragover', 'dragleave', 'drop'] as const) {
  document.addEventListener(type, (event) => {
    event.preventDefault();
    document.body.classList.toggle('dragging', type === 'dragover');
    if (type === 'drop') openFirst(event.dataTransfer?.files);
  });
}
byId('algorithm').onchange = (): void => {
  const { algorithm, options } = readRequest();
  showAlgorithm(algorithm, { clusters: options.clusters, backend: options.backend });
};
for (const type of ['input', 'change']) byId('form').addEventListener(type, showCode);
byId('form').onsubmit = (event): void => {
  event.preventDefault();
  attempt(run);
};
byId('cancel').onclick = (): Promise<void> => worker.cancel();
byId('compare').onclick = (): void => attempt(compare);
byId('field').onchange = showOutcome;
for (const button of byId('downloads').querySelectorAll('button'))
  button.onclick = (): void => attempt(() => download(button.name));
byId('check').onclick = (): void => attempt(check);
copyOnClick('copy', 'code');
copyOnClick('copy-check', 'check-text');
attempt(() => open(Object.keys(SAMPLES)[0]));
