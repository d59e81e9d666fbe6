import { InputError } from '../../errors.js';
import { isStandardOutput } from '../../platform/descriptors.js';
import { print } from './format.js';
import type { Result } from './result.js';
import { type Account, summarise } from './summary.js';

/** What of the result goes to standard output. */
type OutputStyle = 'json' | 'summary' | 'none';

/** Refuses more than one use of standard output. */
export function styleOf(files: Record<string, string | undefined>, json: boolean = false): OutputStyle {
  const uses = Object.values(files).filter((file) => file === '-').length + Number(json);
  if (uses <= 1) return json ? 'json' : Object.values(files).some(isStandardOutput) ? 'none' : 'summary';
  const flags = Object.keys(files).map((name) => `--${name} -`);
  throw new InputError('invalid-option', `Only one of ${flags.join(', ')} and --json can have standard output.`);
}

/** Prints a result in a style. `options` names the options that a summary shows. */
export function printResult(result: Result, style: OutputStyle, options: readonly string[], account?: Account): void {
  if (style !== 'none') print(style === 'json' ? JSON.stringify(result) : summarise(result, options, account));
}
