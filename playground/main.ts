/** What the user's actions do to the state. */

import { proxy } from 'comlink';
import { download, element, prepareForPrint } from '../src/report/view/elements.js';
import { byId } from './dom.js';
import { listenToForm, renderForm } from './form.js';
import { Link } from './link.js';
import type { Answer, Frame, Inspection } from './messages.js';
import { renderResults } from './results.js';
import { SAMPLES } from './samples.js';
import { requestOf, type Settings, withAlgorithm } from './settings.js';
import { type Actions, currentRequest, FIRST_STATE, type State, usedColumns } from './state.js';

/** The iterations of a run that its live chart keeps. */
const LIVE_STEPS = 400;
/** How long the form must rest before the data is read again by its settings. */
const REST_MS = 300;

let state: State = FIRST_STATE;
/** The work that is under way, or else the latest. */
let work: Promise<void> = Promise.resolve();
let resting: ReturnType<typeof setTimeout> | undefined;

const link = new Link(() => {
  const { source } = state;
  update({ result: null });
  if (source) link.ask((api) => api.open(source.given));
});

const actions: Actions = {
  change(settings) {
    update({ settings, problem: null, message: '' });
    clearTimeout(resting);
    resting = setTimeout(inspect, REST_MS);
  },
  async apply(settings) {
    await endWork();
    actions.change(settings);
    run();
  },
  download: (name) =>
    begin(`Making ${name}…`, async () => {
      const onSize = (bytes: number): void => tell({ text: `Making ${name}: ${(bytes / 1e6).toFixed(0)} MB so far…` });
      take(await link.ask((api) => api.download(name, proxy(onSize))), download);
    }),
};

function update(changes: Partial<State>): void {
  state = { ...state, ...changes };
  renderForm(state);
  renderResults(() => state, actions);
}

function tell(changes: Partial<Frame>): void {
  if (state.activity) update({ activity: { ...state.activity, ...changes } });
}

/** Uses the value of an answer, or else shows how the call ended. */
function take<Value>(answer: Answer<Value>, use: (value: Value) => void): void {
  if ('value' in answer) use(answer.value);
  else update('problem' in answer ? { problem: answer.problem } : { message: 'Cancelled.' });
  if ('problem' in answer) byId('error').scrollIntoView({ block: 'nearest' });
}

/** Begins some work, unless other work is under way. */
function begin(text: string, task: () => Promise<void>, isFit: boolean = false): void {
  if (state.activity) return;
  update({ activity: { text, steps: [], notices: [], isFit }, problem: null, message: '' });
  work = task().finally(() => update({ activity: null }));
}

async function endWork(): Promise<void> {
  while (state.activity) {
    link.cancel();
    await work;
  }
}

/** Reads the data by the settings. An answer for settings that have changed since is dropped. */
async function inspect(): Promise<void> {
  const { source, settings } = state;
  clearTimeout(resting);
  resting = undefined;
  if (!source) return;
  const answer = await link.ask((api) => api.inspect(currentRequest(state)));
  if (source !== state.source || settings !== state.settings || 'isCancelled' in answer) return;
  const unread: Inspection = { size: '', rows: 0, columns: [], view: null, notices: [], problem: null };
  update({ inspection: 'value' in answer ? answer.value : { ...unread, problem: answer.problem } });
}

/** A new file or sample takes the place of all that the page has, and ends any work on that. */
async function open(given: File | string): Promise<void> {
  await endWork();
  const name = typeof given === 'string' ? given : given.name;
  const { algorithm = 'fcm', values = {} } = typeof given === 'string' ? SAMPLES[given] : {};
  const { backend } = state.settings.values;
  const settings: Settings = { ...FIRST_STATE.settings, algorithm, values: { ...values, ...(backend && { backend }) } };
  update({ source: null, inspection: null, result: null, comparison: null });
  begin(`Reading ${name}…`, async () => {
    take(await link.ask((api) => api.open(given)), (kind) => update({ source: { given, name, kind }, settings }));
    await inspect();
    const columns = state.inspection?.columns ?? [];
    if (typeof given === 'string' || columns.length === 0 || !columns.every(({ isText }) => isText)) return;
    update({ settings: withAlgorithm(settings, 'fkmawcw') });
    await inspect();
  });
}

function run(): void {
  if (!state.source) return;
  const request = requestOf(state.source.kind, state.settings);
  let isLive = true;
  async function onFrame({ steps, notices, view, ...rest }: Frame): Promise<void> {
    const { activity } = state;
    if (!isLive || !activity) return;
    const all = [...activity.steps, ...steps];
    const ofRun = all.filter((step) => step.run === all.at(-1)?.run).slice(-LIVE_STEPS);
    tell({ ...rest, steps: ofRun, notices: [...activity.notices, ...notices], view: view ?? activity.view });
  }
  async function task(): Promise<void> {
    byId('view').scrollIntoView({ block: 'nearest' });
    if (resting) await inspect();
    const features = usedColumns(state);
    const answer = await link.ask((api) => api.run(request, byId<HTMLInputElement>('slow').checked, proxy(onFrame)));
    isLive = false;
    take(answer, (outcome) => update({ result: { request, features, outcome } }));
  }
  begin('Starting…', task, true);
}

function compare(): void {
  if (!state.source) return;
  const request = currentRequest(state);
  begin('Comparing the back ends…', async () => {
    const answer = await link.ask((api) =>
      api.compare(
        request,
        proxy(async (found) => update({ comparison: { ...found, request } })),
      ),
    );
    take(answer, () => update({ message: 'The back ends are compared below.' }));
    byId('comparison').scrollIntoView({ block: 'nearest' });
  });
}

function check(): void {
  begin('Checking each back end. This takes under a minute…', async () => {
    take(await link.ask((api) => api.check()), (text) =>
      update({ check: text, message: 'The check of this machine is below.' }),
    );
    byId('checked').scrollIntoView({ block: 'nearest' });
  });
}

/** Has a button copy the text of an element, or else select it. */
function copyOnClick(id: string, source: string): void {
  const button = byId(id);
  const title = button.textContent;
  button.onblur = (): void => button.replaceChildren(title);
  button.onclick = (): void =>
    void navigator.clipboard.writeText(byId(source).textContent).then(
      () => button.replaceChildren('Copied'),
      () => getSelection()?.selectAllChildren(byId(source)),
    );
}

function onChosen(id: string, use: (file: File) => unknown): void {
  const input = byId<HTMLInputElement>(id);
  input.onchange = (): void => {
    if (input.files?.[0]) use(input.files[0]);
    input.value = '';
  };
}

const samples = byId<HTMLSelectElement>('sample');
samples.append(
  element('option', { value: '', hidden: true }, 'Choose…'),
  ...Object.keys(SAMPLES).map((name) => element('option', {}, name)),
);
samples.onchange = (): Promise<void> => open(samples.value);
onChosen('file', open);
onChosen('earlier', (earlier) => actions.change({ ...state.settings, earlier }));
byId('forget').onclick = (): void => actions.change({ ...state.settings, earlier: null });
for (const type of ['dragover', 'dragleave', 'drop'] as const) {
  document.addEventListener(type, (event) => {
    event.preventDefault();
    document.body.classList.toggle('dragging', type === 'dragover');
    const file = type === 'drop' && event.dataTransfer?.files[0];
    if (file) open(file);
  });
}
listenToForm(() => state, actions);
byId('algorithm').onchange = (): void =>
  actions.change(withAlgorithm(state.settings, byId<HTMLSelectElement>('algorithm').value));
byId('form').onsubmit = (event): void => {
  event.preventDefault();
  run();
};
byId('again').onclick = run;
byId('cancel').onclick = (): unknown => state.activity && link.cancel();
byId('compare').onclick = compare;
byId('check').onclick = check;
byId('field').onchange = (): void => update({ showsField: byId<HTMLInputElement>('field').checked });
copyOnClick('copy', 'code');
copyOnClick('copy-check', 'check-text');
prepareForPrint();
open(Object.keys(SAMPLES)[0]);
