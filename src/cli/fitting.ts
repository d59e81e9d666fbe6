/** What the commands that fit a model share. */
import type { Command } from 'commander';
import type { Warning } from '../errors.js';
import type { Algorithm } from '../fitting/algorithm.js';
import type { CommonOptions } from '../fitting/options/common.js';
import type { Model } from '../model/model.js';
import { count } from '../text.js';
import { addOptionFlags } from './flags.js';
import { requireJson } from './input.js';
import { printWarnings } from './output/format.js';
import { createProgress } from './output/progress.js';

const MOST_NAMED = 8;

/**
 * Adds a flag for each option of some algorithms. A flag is explained here only if it means the same to all that have
 * it.
 */
export function addAlgorithmFlags(command: Command, algorithms: readonly Algorithm[]): void {
  command.optionsGroup('Options of some algorithms ("softmeans algorithms NAME" explains them):');
  const names = new Set(algorithms.flatMap(({ options }) => Object.keys(options)));
  for (const name of [...names].sort()) {
    const users = algorithms.filter(({ options }) => name in options);
    const specs = users.map(({ options }) => options[name]);
    const whose =
      users.length > MOST_NAMED ? count(users.length, 'algorithm') : users.map((user) => user.name).join(', ');
    const help = specs.every((spec) => spec.help === specs[0].help) ? `${specs[0].help} [${whose}]` : `[${whose}]`;
    addOptionFlags(command, { [name]: specs[0] }, () => help);
  }
}

export function isTemplateFile(template: unknown): template is string {
  return typeof template === 'string' && /[./\\]/.test(template);
}

/** The options with their template read, if it is the name of a JSON file. */
export async function withTemplate<Options extends object>(options: Options): Promise<Options> {
  const path = (options as { template?: unknown }).template;
  if (!isTemplateFile(path)) return options;
  return { ...options, template: await requireJson(path, 'template', 'It must hold a list of [x, y] vertices') };
}

/** Runs a fit with its progress and its warnings on standard error. */
export async function withProgress<Outcome extends Pick<Model, 'warnings'>>(
  tolerance: number,
  run: (hooks: Pick<CommonOptions, 'onProgress' | 'onPhase' | 'onWarning'>) => Promise<Outcome>,
): Promise<Outcome> {
  const progress = await createProgress(tolerance);
  let printed = 0;
  const onWarning = (warning: Warning): void => {
    printed++;
    printWarnings([warning]);
  };
  const outcome = await run({ onProgress: progress.update, onPhase: progress.enter, onWarning }).finally(progress.stop);
  printWarnings(outcome.warnings.slice(printed));
  return outcome;
}
