import type { Command } from 'commander';
import { resolveSettings, runFit } from '../algorithms/fit.js';
import { COMMON_OPTIONS } from '../algorithms/options.js';
import { allAlgorithms, findAlgorithm } from '../algorithms/registry.js';
import { InputError } from '../errors.js';
import { readColumns } from '../io/columns.js';
import { openCsv } from '../io/csv.js';
import { checkOutputs, writeOutput } from '../io/output.js';
import type { Scores } from '../metrics/agreement.js';
import { addOptionFlags, collect, columnNames } from './flags.js';
import { print, printWarnings } from './format.js';
import { labelledCsv } from './labelled.js';
import { createProgressBar } from './progress.js';
import { resultOf, summarise } from './summary.js';

interface Flags {
  algorithm: string;
  features?: string[];
  ignore?: string[];
  weights?: string;
  truth?: string;
  out?: string;
  model?: string;
  json?: boolean;
}

export function addFit(program: Command): void {
  const command = program
    .command('fit')
    .description('cluster the rows of a table')
    .argument('<file>', 'a CSV file, or - for standard input')
    .option('--algorithm <name>', 'see "softmeans algorithms"', 'fcm')
    .option('--features <a,b>', 'the columns to use (default: all that hold numbers)', collect)
    .option('--ignore <a,b>', 'columns to leave out', collect)
    .option('--weights <column>', "a column with each row's weight")
    .option('--truth <column>', 'a column of known classes, to score the result against')
    .option('--out <file>', 'write the rows with their clusters and memberships, as CSV')
    .option('--model <file>', 'save the model, as JSON')
    .option('--json', 'print the result as one JSON object')
    .action(fitFile);
  addOptionFlags(command, { ...COMMON_OPTIONS, missing: { ...COMMON_OPTIONS.missing, default: 'skip' } });
  command.optionsGroup('Options of some algorithms ("softmeans algorithms NAME" has their ranges and defaults):');
  for (const { options } of allAlgorithms()) addOptionFlags(command, options, (spec) => spec.help);
}

async function fitFile(file: string, flags: Flags): Promise<void> {
  const { algorithm: name, features, ignore, weights, truth, out, model: modelFile, json, ...given } = flags;
  const algorithm = findAlgorithm(name);
  const options = { missing: 'skip', ...given };
  const { missing, tolerance, threads } = resolveSettings(algorithm, options);
  const toStdout = [out === '-', modelFile === '-', json].filter(Boolean).length;
  if (toStdout > 1)
    throw new InputError('invalid-option', 'Only one of --out -, --model - and --json can have standard output.');
  await checkOutputs([out, modelFile], [file]);

  const table = await openCsv(file);
  const names = { features: columnNames(features, table.columns), ignore: columnNames(ignore, table.columns) };
  const columns = await readColumns(table, { ...names, weights, truth, missing });
  printWarnings([...table.warnings, ...columns.warnings]);

  const bar = await createProgressBar(tolerance);
  const began = performance.now();
  const live = { weights: columns.weights, onProgress: bar?.update };
  const model = await runFit(algorithm, columns.source, { ...options, ...live }).finally(bar?.stop);
  printWarnings(model.warnings);
  if (bar) process.stderr.write(`Fitted in ${((performance.now() - began) / 1000).toFixed(2)} s\n`);

  const rows = model.sizes.reduce((sum, size) => sum + size, 0);
  const result = resultOf(model, {
    rows,
    skipped: columns.rows - rows,
    features: columns.source.features,
    sizes: model.sizes,
    warnings: [...table.warnings, ...columns.warnings, ...model.warnings],
  });
  if (modelFile !== undefined) await writeOutput(modelFile, [`${JSON.stringify(model)}\n`]);
  if (out !== undefined) await writeOutput(out, labelledCsv(model, table, result.features, { threads }));
  if (columns.truth) result.scores = await score(model.labels, columns.truth);
  if (json) print(JSON.stringify(result));
  else if (toStdout === 0) print(summarise(result, Object.keys(algorithm.options)));
}

/** Over the rows that were clustered and have a class. */
async function score(labels: Int32Array, truth: readonly string[]): Promise<Scores> {
  const { agreement } = await import('../metrics/agreement.js');
  const scored = (_: unknown, row: number): boolean => labels[row] >= 0 && truth[row] !== '';
  if (!labels.some(scored)) throw new InputError('no-truth', 'The column given to --truth is empty. Name another.');
  return agreement(labels.filter(scored), truth.filter(scored));
}
