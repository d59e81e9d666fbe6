/** Library options as flags. */

import { type Command, InvalidArgumentError, Option } from 'commander';
import { MISSING_VALUES } from '../data/transforms/missing-values.js';
import { describeVariant } from '../fitting/options/variant-help.js';
import { isPlainNumber } from '../io/cell.js';
import { parseValue } from '../io/option-text.js';
import { type OptionSpec, SWITCH } from '../option-spec.js';

export function flagOf(option: string): string {
  return `--${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** The help of an option. `variant` follows its default. */
export function describeOption(spec: OptionSpec, variant: string = ''): string {
  if (spec.expects === SWITCH.expects) return spec.help;
  return `${spec.help}; ${spec.expects}${spec.default === undefined ? '' : ` (default: ${spec.default}${variant})`}`;
}

/** When an option has another value than its default, in the words of the command line. */
export function variantAsFlags(algorithm: string, option: string): string {
  return describeVariant(algorithm, option, (text, isName) => (isName ? flagOf(text) : text));
}

/** Adds a flag for each plain option that the command does not have yet. */
export function addOptionFlags(
  command: Command,
  specs: Record<string, OptionSpec>,
  describe: (spec: OptionSpec, name: string) => string = (spec, name) => describeOption(spec, variantAsFlags('', name)),
): void {
  for (const [name, spec] of Object.entries(specs)) {
    if (spec.kind === 'object' || command.options.some((option) => option.attributeName() === name)) continue;
    const isSwitch = spec.expects === SWITCH.expects;
    const option = new Option(
      `${name === 'clusters' ? '-k, ' : ''}${flagOf(name)}${isSwitch ? '' : ' <value>'}`,
      describe(spec, name),
    );
    command.addOption(
      isSwitch ? option : spec === MISSING_VALUES ? option.argParser(collectValues) : option.argParser(parseValue),
    );
  }
}

/** Numbers and words, from lists with commas. */
function collectValues(text: string, earlier: unknown[] = []): unknown[] {
  const words = text
    .replace(/^\[(.*)\]$/, '$1')
    .split(',')
    .map((word) => word.trim().replace(/^"(.*)"$/, '$1'));
  return [...earlier, ...words.map((word) => (isPlainNumber(word) ? Number(word) : word))];
}

export function collect(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

/** Lists of names, split at commas. A name that has a comma in it is given by itself. */
export function columnNames(lists: readonly string[] | undefined, columns: readonly string[]): string[] | undefined {
  const names = lists?.flatMap((text) =>
    columns.includes(text) ? [text] : text.split(',').map((name) => name.trim()),
  );
  return names && [...new Set(names)];
}

/** The names of a flag that means all columns if it has none. */
export function collectColumns(text: string, earlier: unknown): string[] {
  return [...(Array.isArray(earlier) ? earlier : []), ...(columnNames([text], []) ?? [])];
}

/** Factors by column, from lists such as `spend=9,age=2`. */
export function collectWeights(text: string, earlier: object = {}): object {
  const entries = text.split(',').map((part) => {
    const [, name, weight] = /^(.+)=(.*)$/.exec(part.trim()) ?? [];
    if (!name || !isPlainNumber(weight))
      throw new InvalidArgumentError('Give a name and a number for each column, as in spend=9,age=2.');
    return [name.trim(), Number(weight)];
  });
  return { ...earlier, ...Object.fromEntries(entries) };
}
