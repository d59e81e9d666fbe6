/** Where in the data a fault lies. Rows and unnamed columns count from 0. */
export interface ErrorDetails {
  row?: number;
  column?: number | string;
}

/** The data, an option or a saved model cannot be used. The message names the value and the remedy. */
export class InputError extends Error {
  override readonly name: string = 'InputError';
  readonly code: string;
  readonly row?: number;
  readonly column?: number | string;

  constructor(code: string, message: string, place: ErrorDetails = {}) {
    super(message);
    this.code = code;
    Object.assign(this, place);
  }
}

/** A back end is missing, or it or a disk failed. */
export class DeviceError extends Error {
  override readonly name: string = 'DeviceError';
  readonly code: string;
  /** The message without its remedy. */
  readonly fault: string;

  constructor(code: string, fault: string, remedy: string, cause?: unknown) {
    super(`${fault} ${remedy}`, cause === undefined ? {} : { cause });
    this.code = code;
    this.fault = fault;
  }
}

/** Something about a result that its user should know. */
export interface Warning {
  code: string;
  message: string;
}

/** The message of anything thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function damaged(name: string, format: string, cause: unknown): InputError {
  if (cause instanceof InputError) return cause;
  const message = `${name} is cut short or damaged, as ${format} (${messageOf(cause)}). Copy or export it again.`;
  return new InputError('damaged-file', message);
}
