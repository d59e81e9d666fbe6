import { InputError, optionError } from './errors.js';
import { optionName, phrase } from './phrase.js';
import { count, show, suggest } from './text.js';

/** What is known of one option. It drives the checks, the command line's flags and its help. */
export interface OptionSpec {
  help: string;
  /** The values that it takes, as the end of the sentence "It must be …". */
  expects: string;
  accepts(value: unknown): boolean;
  /** A further check, of a value that must suit the number of clusters. */
  verify?(name: string, value: unknown, settings: object): void;
  /** All its values, if they are a few words. */
  choices?: string[];
  default?: unknown;
  /** Whether a list in it has a value for each cluster. */
  isPerCluster?: boolean;
  /**
   * What sets the option apart from plain data. An `'object'` is part of a running program, and has no flag. Neither
   * it nor a `'resource'` is saved in a model.
   */
  kind?: 'object' | 'resource';
}

export type OptionSpecs<Options> = { [Name in keyof Options]-?: OptionSpec };

type Check = Pick<OptionSpec, 'expects' | 'accepts' | 'choices'>;

export function wholeNumber(least: number, most: number = Number.MAX_SAFE_INTEGER): Check {
  return {
    expects:
      most === Number.MAX_SAFE_INTEGER ? `a whole number, ${least} or more` : `a whole number from ${least} to ${most}`,
    accepts: (value) => Number.isInteger(value) && (value as number) >= least && (value as number) <= most,
  };
}

export function numberThat(expects: string, test: (value: number) => boolean): Check {
  return { expects: `a number ${expects}`, accepts: (value) => Number.isFinite(value) && test(value as number) };
}

export function above(bound: number): Check {
  return numberThat(`above ${bound}`, (value) => value > bound);
}

export function oneOf(...words: string[]): Check {
  const quoted = words.map((word) => `'${word}'`);
  return {
    expects: quoted.length > 1 ? `${quoted.slice(0, -1).join(', ')} or ${quoted.at(-1)}` : quoted[0],
    choices: words,
    accepts: (value) => words.includes(value as string),
  };
}

export function either(first: Check, second: Check): Check {
  return {
    expects: `${first.expects}, or ${second.expects}`,
    accepts: (value) => first.accepts(value) || second.accepts(value),
  };
}

export const SWITCH: Check = { expects: 'true or false', accepts: (value) => typeof value === 'boolean' };

/** The check of a switch that is on by default. Its flag takes a value, so that it can be turned off. */
export const TRUE_OR_FALSE: Check = { ...SWITCH, expects: 'either true or false', choices: ['true', 'false'] };

export const CALLBACK: Omit<OptionSpec, 'help'> = {
  expects: 'a function',
  accepts: (value) => typeof value === 'function',
  kind: 'object',
};

export function listOf(item: Check): Check {
  return {
    expects: `a list, each ${item.expects}`,
    accepts: (value) => Array.isArray(value) && value.every(item.accepts),
  };
}

/** The check of an option that takes one value for all clusters, or one for each. */
export function perCluster(item: Check): Check & Pick<OptionSpec, 'verify' | 'isPerCluster'> {
  return {
    isPerCluster: true,
    ...either(item, { ...listOf(item), expects: 'a list with one for each cluster' }),
    verify(name: string, value: unknown, { clusters }: { clusters: number | 'auto' }): void {
      if (!Array.isArray(value) || value.length === clusters) return;
      throw optionError(
        name,
        value,
        phrase`has ${count(value.length, 'value')}, but ${optionName('clusters')} is ${clusters}. Give one for each, or one number for all.`,
      );
    },
  };
}

export function defaultsOf(specs: Record<string, OptionSpec>): Record<string, unknown> {
  return Object.fromEntries(
    Object.entries(specs).flatMap(([name, spec]) => (spec.default === undefined ? [] : [[name, spec.default]])),
  );
}

/** The options that have a value. */
export function definedOnly<Options extends object>(options: Options): Options {
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined)) as Options;
}

/** Checks the given options and fills in the defaults, or those of `instead`. `undefined` stands for the default. */
export function resolveOptions<Resolved>(
  owner: string,
  specs: Record<string, OptionSpec>,
  given: unknown,
  instead: object = {},
): Resolved {
  if (typeof given !== 'object' || given === null || Array.isArray(given)) {
    throw new InputError('invalid-option', `The options of ${owner} are ${show(given)}. Pass an object.`);
  }
  const resolved = defaultsOf(specs);
  for (const [name, value] of Object.entries(instead)) resolved[name] = value;
  for (const [name, value] of Object.entries(given)) {
    if (value === undefined) continue;
    if (!Object.hasOwn(specs, name)) {
      const message = `${owner} has no option ${show(name)}. ${suggest(name, Object.keys(specs))}`;
      throw new InputError('unknown-option', message, { option: name });
    }
    if (!specs[name].accepts(value)) {
      throw optionError(name, value, `is ${show(value)}. It must be ${specs[name].expects}.`);
    }
    resolved[name] = value;
  }
  return resolved as Resolved;
}
