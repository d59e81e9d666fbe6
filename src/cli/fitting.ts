/** What the commands that fit a model share. */

import type { Command } from 'commander';
import type { Warning } from '../errors.js';
import type { Algorithm } from '../fitting/algorithm.js';
import type { CommonOptions } from '../fitting/options/common.js';
import type { Model } from '../model/model.js';
import { definedOnly } from '../option-spec.js';
import { count } from '../text.js';
import { addOptionFlags } from './flags.js';
import { readModel, requireJson } from './input.js';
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

/** Whether the value of a flag names a file, and is no word or list. */
export function isFile(value: unknown): value is string {
  return typeof value === 'string' && /^[^[]*[./\\]/.test(value);
}

/** The options with the files read that they name: a template, and a model to start from. */
export async function withFiles<Options extends object>(options: Options): Promise<Options> {
  const { template, init } = options as { template?: unknown; init?: unknown };
  const read = { template, init };
  if (isFile(template))
    read.template = await requireJson(template, 'template', 'It must hold a list of [x, y] vertices');
  if (isFile(init)) read.init = await readModel(init, 'Give a file that "softmeans fit --model" wrote');
  return { ...options, ...definedOnly(read) };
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
