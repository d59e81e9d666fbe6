/** Warnings and errors, each with a button for every remedy that it names. */

import { element } from '../src/report/view/elements.js';
import { revealField } from './form.js';
import type { Notice, Remedy } from './messages.js';
import { specsOf, withAlgorithm, withValue } from './settings.js';
import type { Actions, State } from './state.js';

function buttonFor({ option, setTo }: Remedy, stateOf: () => State, actions: Actions): HTMLElement | null {
  const button = (text: string, onclick: () => void): HTMLElement =>
    element('button', { type: 'button', onclick }, text);
  const { source, settings } = stateOf();
  if (option === 'categorical' || (option === 'algorithm' && setTo)) {
    const algorithm = option === 'algorithm' ? String(setTo) : 'fkmawcw';
    return button(`Use ${algorithm}`, () => actions.apply(withAlgorithm(stateOf().settings, algorithm)));
  }
  if (option === 'features' || option === 'ignore')
    return source?.kind === 'table' ? button('Choose columns', () => revealField('features')) : null;
  if (!(option in specsOf(source?.kind ?? 'table', settings.algorithm))) return null;
  if (setTo === undefined) return button(`Go to ${option}`, () => revealField(option));
  return button(`Set ${option} to ${setTo}`, () => {
    const now = stateOf().settings;
    // A list gains the value, and keeps those that it has.
    const text = [Array.isArray(setTo) && now.values[option], String(setTo)].filter(Boolean).join(', ');
    actions.apply(withValue(now, option, text));
  });
}

export function noticeBox({ message, remedies }: Notice, stateOf: () => State, actions: Actions): HTMLElement {
  const buttons = remedies.map((remedy) => buttonFor(remedy, stateOf, actions));
  return element('div', { className: 'warning' }, element('p', {}, message), ...buttons);
}
