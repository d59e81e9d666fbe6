/** What the commands that fit a model share. */
import type { Command } from 'commander';
import type { Algorithm } from '../algorithms/algorithm.js';
import type { Model } from '../algorithms/model.js';
import type { CommonOptions } from '../algorithms/options.js';
import { InputError, type Warning } from '../errors.js';
import { addOptionFlags } from './flags.js';
import { printWarnings } from './format.js';
import { readJson } from './input.js';
import { createProgress } from './progress.js';

export function addAlgorithmFlags(command: Command, algorithms: readonly Algorithm[]): void {
  command.optionsGroup('Options of some algorithms ("softmeans algorithms NAME" explains them):');
  const users = (_: unknown, option: string): string =>
    `of ${algorithms
      .filter(({ options }) => option in options)
      .map(({ name }) => name)
      .join(', ')}`;
  for (const { options } of algorithms) addOptionFlags(command, options, users);
}

/** Refuses more than one use of standard output. Tells whether it is still free for a summary. */
export function checkStdout(files: Record<string, string | undefined>, json: boolean = false): boolean {
  const uses = Object.values(files).filter((file) => file === '-').length + Number(json);
  if (uses <= 1) return uses === 0;
  const flags = Object.keys(files).map((name) => `--${name} -`);
  throw new InputError('invalid-option', `Only one of ${flags.join(', ')} and --json can have standard output.`);
}

export function isTemplateFile(template: unknown): template is string {
  return typeof template === 'string' && /[./\\]/.test(template);
}

/** A template may be given as the name of a JSON file. */
export async function withTemplate<Options extends object>(options: Options): Promise<Options> {
  const path = (options as { template?: unknown }).template;
  if (!isTemplateFile(path)) return options;
  const template = await readJson(path, 'template', 'It must hold a list of [x, y] vertices');
  if (template === undefined) throw new InputError('unreadable-file', `Cannot read ${path}: there is no such file.`);
  return { ...options, template };
}

/** Runs a fit with its progress and its warnings on standard error. */
export async function watched<Outcome>(
  tolerance: number,
  run: (hooks: Pick<CommonOptions, 'onProgress' | 'onWarning'>) => Promise<Outcome>,
  modelOf: (outcome: Outcome) => Model,
): Promise<Outcome> {
  const progress = await createProgress(tolerance);
  let printed = 0;
  const onWarning = (warning: Warning): void => {
    printed++;
    printWarnings([warning]);
  };
  const outcome = await run({ onProgress: progress.update, onWarning }).finally(progress.stop);
  printWarnings(modelOf(outcome).warnings.slice(printed));
  return outcome;
}
