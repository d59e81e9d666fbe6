/** The controls, as the state has them. */

import { allAlgorithms, findAlgorithm } from '../src/algorithms/registry.js';
import type { Algorithm } from '../src/fitting/algorithm.js';
import { COLUMN_NAME } from '../src/fitting/options/common.js';
import { type OptionSpec, SWITCH } from '../src/option-spec.js';
import { element } from '../src/report/view/elements.js';
import { byId, fill } from './dom.js';
import { fieldGroups, type Settings, withValue } from './settings.js';
import type { Actions, State } from './state.js';

type Control = HTMLInputElement | HTMLSelectElement;

const JOBS = {
  compact: 'Round or long clusters',
  noisy: 'Clusters among outliers',
  curved: 'Curved or nested clusters',
  categories: 'Columns of categories',
  shapes: 'Circles, curves and surfaces',
};

function jobOf({ tags, options }: Algorithm): keyof typeof JOBS {
  if (tags.input === 'categories') return 'categories';
  if (tags.findsShapes) return 'shapes';
  return 'kernel' in options || tags.findsClusters ? 'curved' : tags.resistsOutliers ? 'noisy' : 'compact';
}

/** The jobs that suit the data come first. A picture has no categories. */
function jobsFor({ source, inspection }: State): (keyof typeof JOBS)[] {
  if (source?.kind === 'picture') return ['compact', 'shapes', 'noisy', 'curved'];
  const columns = inspection?.columns ?? [];
  const isText = 2 * columns.filter((column) => column.isText).length > columns.length;
  return isText
    ? ['categories', 'compact', 'noisy', 'curved', 'shapes']
    : ['compact', 'noisy', 'curved', 'categories', 'shapes'];
}

function algorithmGroup(job: keyof typeof JOBS): HTMLElement {
  const own = allAlgorithms().filter((algorithm) => jobOf(algorithm) === job);
  return element(
    'optgroup',
    { label: JOBS[job] },
    ...own.map(({ name, summary }) => element('option', { value: name }, `${name}: ${summary}`)),
  );
}

const sentence = (text: string): string => `${text[0].toUpperCase()}${text.slice(1)}.`;

function choicesOf({ choices, expects }: OptionSpec, columns: readonly string[]): readonly string[] | undefined {
  if (expects === COLUMN_NAME.expects) return columns;
  return expects === SWITCH.expects ? ['true', 'false'] : choices;
}

function fieldFor(name: string, spec: OptionSpec, columns: readonly string[]): HTMLElement {
  const usual = spec.default === undefined ? 'default' : String(spec.default);
  const choices = choicesOf(spec, columns);
  const id = `field-${name}`;
  const control: Control = choices
    ? element(
        'select',
        { id, name },
        element('option', { value: '' }, usual),
        ...choices
          .filter((word) => word !== spec.default?.toString())
          .map((word) => element('option', { value: word }, word)),
      )
    : element('input', { id, name, type: 'text', placeholder: usual, autocomplete: 'off', spellcheck: false });
  control.setAttribute('aria-describedby', `help-${name}`);
  const automatic =
    name === 'clusters' &&
    usual !== 'auto' &&
    element(
      'label',
      { className: 'switch' },
      element('input', { id: 'automatic', type: 'checkbox' }),
      'Choose the number automatically',
    );
  const help =
    choices || name === 'clusters' ? sentence(spec.help) : `${sentence(spec.help)} ${sentence(spec.expects)}`;
  return element(
    'div',
    { className: 'field' },
    element('label', { htmlFor: id }, name),
    control,
    automatic || element('p', { id: `help-${name}`, className: 'note' }, help),
  );
}

/** The titles of the groups of fields that the user has opened. */
const unfolded: Set<string> = new Set();

function fieldsOf({ source, settings }: State, columns: readonly string[]): HTMLElement[] {
  return fieldGroups(source?.kind ?? 'table', settings.algorithm).map(({ title, fields }) => {
    const made = fields.map(([name, spec]) => fieldFor(name, spec, columns));
    if (title === '') return element('div', {}, ...made);
    const summary = element('summary', {}, title, element('span', { className: 'given' }));
    const details = element('details', { open: unfolded.has(title) }, summary, ...made);
    details.ontoggle = (): unknown => (details.open ? unfolded.add(title) : unfolded.delete(title));
    return details;
  });
}

export function renderForm(state: State): void {
  const { source, settings, inspection } = state;
  const { algorithm, values, earlier } = settings;
  const columns = inspection?.columns ?? [];
  const names = columns.map(({ name }) => name);
  const jobs = jobsFor(state);
  byId<HTMLSelectElement>('sample').value = typeof source?.given === 'string' ? source.given : '';
  fill('algorithm', jobs, () => jobs.map(algorithmGroup));
  byId<HTMLSelectElement>('algorithm').value = algorithm;
  byId('about').textContent = sentence(findAlgorithm(algorithm).summary);

  byId('columns').hidden = columns.length === 0;
  byId('start').hidden = source?.kind !== 'table';
  byId('earlier-name').textContent = earlier?.name ?? '';
  byId('forget').hidden = earlier === null;
  fill('features', [JSON.stringify(columns.map(({ name, isText }) => [name, isText]))], () =>
    columns.map(({ name, isText }) =>
      element(
        'label',
        { className: 'switch' },
        element('input', { type: 'checkbox', value: name }),
        name,
        isText && element('span', { className: 'tag' }, 'text'),
      ),
    ),
  );
  const ticked = new Set(settings.columns?.features ?? columns.filter(({ isUsed }) => isUsed).map(({ name }) => name));
  for (const box of byId('features').querySelectorAll('input')) box.checked = ticked.has(box.value);

  fill('options', [source?.kind, algorithm, JSON.stringify(names)], () => fieldsOf(state, names));
  for (const control of byId('options').querySelectorAll<Control>('[name]')) {
    const value = values[control.name] ?? '';
    if (control.value.trim() !== value) control.value = value;
    // A remedy may advise the default, which a list has under no value.
    if (control instanceof HTMLSelectElement && control.selectedIndex < 0) control.value = '';
  }
  const automatic = byId<HTMLInputElement | HTMLElement>('automatic');
  if (automatic instanceof HTMLInputElement) automatic.checked = values.clusters?.toLowerCase() === 'auto';
  for (const details of byId('options').querySelectorAll('details')) {
    const given = [...details.querySelectorAll<Control>('[name]')]
      .filter(({ name }) => name in values)
      .map(({ name }) => name);
    (details.querySelector('.given') as HTMLElement).textContent = given.length > 0 ? ` · ${given.join(', ')}` : '';
  }
}

/** The settings after the user has changed a control of an option or a column. */
function changed({ settings, inspection }: State, control: Control): Settings {
  if (control.id === 'automatic')
    return withValue(settings, 'clusters', (control as HTMLInputElement).checked ? 'auto' : '');
  if (control.name) return withValue(settings, control.name, control.value.trim());
  const features = [...byId('features').querySelectorAll<HTMLInputElement>(':checked')].map(({ value }) => value);
  const encode = (inspection?.columns ?? [])
    .filter(({ name, isText }) => isText && features.includes(name))
    .map(({ name }) => name);
  return { ...withValue(settings, 'encode', ''), columns: { features, encode } };
}

export function listenToForm(stateOf: () => State, actions: Actions): void {
  for (const id of ['options', 'features'])
    byId(id).addEventListener('input', ({ target }) => actions.change(changed(stateOf(), target as Control)));
}

/** Opens the group of an option's control, and puts the focus there. */
export function revealField(option: string): void {
  const control = option === 'features' ? byId('features').querySelector('input') : byId(`field-${option}`);
  const details = control?.closest('details');
  if (details) details.open = true;
  control?.focus();
}
