/** The controls, which come from the registry. */

import { allAlgorithms, findAlgorithm } from '../src/algorithms/registry.js';
import { optionsOf } from '../src/fitting/options/settings.js';
import { parseValue } from '../src/io/option-text.js';
import { type OptionSpec, SWITCH } from '../src/option-spec.js';
import { element } from '../src/report/sections.js';
import type { Request } from './request.js';
import type { Opened } from './worker.js';

type Control = HTMLInputElement | HTMLSelectElement;

export function byId<Kind extends HTMLElement = HTMLElement>(id: string): Kind {
  return document.getElementById(id) as Kind;
}

const FURTHER = ['init', 'restarts', 'seed', 'maxIterations', 'tolerance'];
/** So many of an algorithm's own options are in plain view. */
const IN_VIEW = 3;

const picker: HTMLSelectElement = byId('algorithm');
picker.append(...allAlgorithms().map(({ name }) => element('option', {}, name)));

function controlFor(name: string, spec: OptionSpec, given: unknown): HTMLElement {
  const usual = spec.default === undefined ? 'automatic' : String(spec.default);
  const choices = (spec.choices ?? []).filter((word) => word !== usual).map((word) => element('option', {}, word));
  const control: Control = spec.choices
    ? element('select', { name }, element('option', { value: '' }, usual), ...choices)
    : element(
        'input',
        spec.expects === SWITCH.expects
          ? { name, type: 'checkbox' }
          : { name, type: 'text', placeholder: usual, autocomplete: 'off', spellcheck: false },
      );
  if (given !== undefined) control.value = String(given);
  return element('label', { className: 'field', title: `${spec.help}; ${spec.expects}` }, name, control);
}

/** Options that are given are filled in. */
export function showAlgorithm(name: string, given: Record<string, unknown>): void {
  const algorithm = findAlgorithm(name);
  const specs = optionsOf(algorithm);
  specs.clusters = { ...specs.clusters, default: algorithm.tags.findsClusters ? undefined : 3 };
  const own = Object.keys(algorithm.options);
  const controls = (names: string[]): HTMLElement[] =>
    names.map((option) => controlFor(option, specs[option], given[option]));
  picker.value = name;
  byId('about').textContent = `${algorithm.summary[0].toUpperCase()}${algorithm.summary.slice(1)}.`;
  byId('options').replaceChildren(...controls(['clusters', ...own.slice(0, IN_VIEW), 'scale', 'backend']));
  byId('more').replaceChildren(...controls([...own.slice(IN_VIEW), ...FURTHER]));
}

export function showColumns(columns: Opened['columns']): void {
  byId('columns').hidden = columns === null;
  const hasNumbers = columns?.some(({ numeric }) => numeric);
  const box = (name: string, checked: boolean): HTMLElement =>
    element('label', { className: 'switch' }, element('input', { type: 'checkbox', value: name, checked }), name);
  byId('features').replaceChildren(
    ...(columns ?? []).map(({ name, isFeature }) => box(name, isFeature || !hasNumbers)),
  );
}

export function readRequest(): Request {
  const options: Record<string, unknown> = {};
  for (const control of document.querySelectorAll<Control>('#options [name], #more [name]')) {
    const value =
      control.type === 'checkbox' ? (control as HTMLInputElement).checked : parseValue(control.value.trim());
    if (value !== '' && value !== false) options[control.name] = value;
  }
  const ticked = [...document.querySelectorAll<HTMLInputElement>('#features :checked')].map(({ value }) => value);
  return { algorithm: picker.value, options, features: byId('columns').hidden ? null : ticked };
}
