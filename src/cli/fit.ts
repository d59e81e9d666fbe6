import type { Command } from 'commander';
import { runFit } from '../algorithms/fit.js';
import type { Model } from '../algorithms/model.js';
import { COMMON_OPTIONS } from '../algorithms/options.js';
import { allAlgorithms, findAlgorithm } from '../algorithms/registry.js';
import { resolveSettings } from '../algorithms/settings.js';
import { validity } from '../algorithms/validity.js';
import { isComplete, type RowSource } from '../data/matrix.js';
import { InputError } from '../errors.js';
import { inLineWords, readColumns } from '../io/columns.js';
import { openCsv } from '../io/csv.js';
import { checkOutputs, writeOutput } from '../io/output.js';
import type { Scores } from '../metrics/agreement.js';
import { addOptionFlags, collect, columnNames } from './flags.js';
import { print, printWarnings } from './format.js';
import { labelledCsv } from './labelled.js';
import { createProgressBar } from './progress.js';
import { resultOf } from './result.js';
import { summarise } from './summary.js';

interface Flags {
  algorithm: string;
  features?: string[];
  ignore?: string[];
  weights?: string;
  truth?: string;
  out?: string;
  model?: string;
  indices?: boolean;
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
    .option('--indices', 'add the validity indices to the result')
    .option('--json', 'print the result as one JSON object')
    .action(fitFile);
  addOptionFlags(command, { ...COMMON_OPTIONS, missing: { ...COMMON_OPTIONS.missing, default: 'skip' } });
  command.optionsGroup('Options of some algorithms ("softmeans algorithms NAME" explains them):');
  const users = (_: unknown, option: string): string =>
    `of ${allAlgorithms()
      .filter(({ options }) => option in options)
      .map(({ name }) => name)
      .join(', ')}`;
  for (const { options } of allAlgorithms()) addOptionFlags(command, options, users);
}

async function fitFile(file: string, flags: Flags): Promise<void> {
  const { algorithm: name, features, ignore, weights, truth, out, model: modelFile, indices, json, ...given } = flags;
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
  const model = await runFit(algorithm, columns.source, { ...options, ...live })
    .catch((error) => inLineWords(error, table))
    .finally(bar?.stop);
  printWarnings(model.warnings);
  if (bar) process.stderr.write(`Fitted in ${((performance.now() - began) / 1000).toFixed(2)} s\n`);

  const result = resultOf(model, columns.source.features, [...table.warnings, ...columns.warnings, ...model.warnings]);
  if (modelFile !== undefined) await writeOutput(modelFile, [`${JSON.stringify(model)}\n`]);
  if (out !== undefined) await writeOutput(out, labelledCsv(model, table, result.features, { threads }));
  if (columns.truth) result.scores = await score(model, columns.source, columns.truth);
  if (indices) result.indices = await validity(model, columns.source, { threads, weights: columns.weights });
  if (json) print(JSON.stringify(result));
  else if (toStdout === 0) print(summarise(result, Object.keys(algorithm.options)));
}

/** Over the complete rows that have a class. Outliers count as one more cluster. */
async function score({ labels }: Model, source: RowSource, truth: readonly string[]): Promise<Scores> {
  const { agreement } = await import('../metrics/agreement.js');
  const complete: boolean[] = [];
  for await (const chunk of source.chunks())
    for (let row = 0; row < chunk.rows; row++) complete.push(isComplete(chunk, row));
  const scored = (_: unknown, row: number): boolean => complete[row] && truth[row] !== '';
  if (!labels.some(scored)) throw new InputError('no-truth', 'The column given to --truth is empty. Name another.');
  return agreement(labels.filter(scored), truth.filter(scored));
}
