import { type Mention, type Phrase, phrase, render, rowName } from './phrase.js';
import { show } from './text.js';

/** What an error or a warning is about, for a program to act on. Each field is there only where it applies. */
export interface ErrorDetails {
  /** The option that is at fault, or else the first one that the message offers as a remedy. */
  option?: string;
  /** The row that is at fault, counted from 0. */
  row?: number;
  /** The column that is at fault: its name, or its position from 0 if it has none. */
  column?: number | string;
  /** The value that is at fault: that of a cell, or else that of the option. */
  value?: unknown;
}

/** Something about a result that its user should know. */
export interface Warning extends ErrorDetails {
  /** The kind of warning, such as `'not-converged'`. */
  code: string;
  /** The cause and a remedy, as a sentence. */
  message: string;
}

/** The marked text of each error and warning. It is kept outside them, so that a model's warnings stay plain data. */
const phrases: WeakMap<object, Phrase> = new WeakMap();

/** The marked text of anything thrown, or of a warning. */
export function phraseOf(diagnostic: unknown): Phrase {
  return phrases.get(diagnostic as object) ?? [(diagnostic as Warning | undefined)?.message ?? String(diagnostic)];
}

/** Gives an error or a warning its marked text, and its details. */
function describe<Diagnostic extends object>(
  diagnostic: Diagnostic,
  parts: Phrase,
  details: ErrorDetails = {},
): Diagnostic {
  phrases.set(diagnostic, parts);
  const [option] = parts.flatMap((part) => (part as Mention).option ?? []);
  return Object.assign(diagnostic, option && { option }, details);
}

/** The data, an option or a saved model cannot be used. The message names the value and the remedy. */
export class InputError extends Error implements ErrorDetails {
  /** Always `'InputError'`. */
  override readonly name: string = 'InputError';
  /** The kind of fault, such as `'invalid-option'`. */
  readonly code: string;
  /** The option that is at fault, or else the first one that the message offers as a remedy. */
  readonly option?: string;
  /** The row that is at fault, counted from 0. */
  readonly row?: number;
  /** The column that is at fault: its name, or its position from 0 if it has none. */
  readonly column?: number | string;
  /** The value that is at fault: that of a cell, or else that of the option. */
  readonly value?: unknown;

  constructor(code: string, message: string | Phrase, details: ErrorDetails = {}) {
    super(render(phrase`${message}`));
    this.code = code;
    describe(this, phrase`${message}`, details);
  }
}

/** A back end is missing, or it or a disk failed. */
export class DeviceError extends Error {
  /** Always `'DeviceError'`. */
  override readonly name: string = 'DeviceError';
  /** The kind of fault, such as `'device-lost'`. */
  readonly code: string;
  /** The message without its remedy. */
  readonly fault: string;
  /** The option that the message offers as a remedy, if any. */
  readonly option?: string;

  constructor(code: string, fault: string, remedy: string | Phrase, cause?: unknown) {
    super(render(phrase`${fault} ${remedy}`), cause === undefined ? {} : { cause });
    this.code = code;
    this.fault = fault;
    describe(this, phrase`${fault} ${remedy}`);
  }
}

export function warning(code: string, message: string | Phrase, details?: ErrorDetails): Warning {
  return describe({ code, message: render(phrase`${message}`) }, phrase`${message}`, details);
}

/** Refuses the value of an option. `fault` completes "The option clusters …". */
export function optionError(
  option: string,
  value: unknown,
  fault: string | Phrase,
  code: string = 'invalid-option',
): InputError {
  return new InputError(code, phrase`${{ text: `The option ${option}`, option }} ${fault}`, { value });
}

/** Refuses a cell of the data. `fault` completes "Row 5, column "x" …". */
export function cellError(
  code: string,
  cell: Required<Omit<ErrorDetails, 'option'>>,
  fault: string | Phrase,
): InputError {
  return new InputError(code, phrase`${rowName(cell.row)}, column ${show(cell.column)} ${fault}`, cell);
}

/** An error or a warning as plain data, to send to another machine. */
export interface Portable {
  code: string;
  parts: Phrase;
  details: ErrorDetails;
}

export function toPortable(diagnostic: Warning): Portable {
  const { code, option, row, column, value } = diagnostic;
  const details = Object.entries({ option, row, column, value }).filter(([, field]) => field !== undefined);
  return { code, parts: phraseOf(diagnostic), details: Object.fromEntries(details) };
}

/** The message of anything thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The error for a file that its decoder could not read. */
export function damaged(name: string, format: string, cause: unknown): InputError {
  if (cause instanceof InputError) return cause;
  const message = `${name} is cut short or damaged, as ${format} (${messageOf(cause)}). Copy or export it again.`;
  return new InputError('damaged-file', message);
}
