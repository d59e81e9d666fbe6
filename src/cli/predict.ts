import type { Command } from 'commander';
import type { Model } from '../algorithms/model.js';
import { resolveOptions } from '../algorithms/option-spec.js';
import { PREDICT_OPTIONS, type PredictOptions, type Settings } from '../algorithms/options.js';
import { labelData } from '../algorithms/predict.js';
import { findAlgorithm } from '../algorithms/registry.js';
import { InputError, messageOf } from '../errors.js';
import { inLineWords, readColumns } from '../io/columns.js';
import { openCsv } from '../io/csv.js';
import { checkOutputs, writeOutput } from '../io/output.js';
import { openText } from '../io/text-file.js';
import { count } from '../text.js';
import { addOptionFlags, collect, columnNames } from './flags.js';
import { print, printWarnings } from './format.js';
import { labelledCsv } from './labelled.js';
import { resultOf } from './result.js';
import { clusterTable } from './summary.js';

interface Flags extends PredictOptions {
  ignore?: string[];
  out?: string;
  json?: boolean;
}

export function addPredict(program: Command): void {
  const command = program
    .command('predict')
    .description('label the rows of a table with a saved model')
    .argument('<model>', 'a file from "softmeans fit --model"')
    .argument('<file>', 'a CSV file, or - for standard input')
    .option('--ignore <a,b>', 'columns to leave out, if the model has no column names', collect)
    .option('--out <file>', 'write the labelled rows here, and not to standard output')
    .option('--json', 'print the result, with the labels, as one JSON object')
    .action(predictFile);
  const { backend, missing } = PREDICT_OPTIONS;
  addOptionFlags(command, {
    ...PREDICT_OPTIONS,
    backend: { ...backend, default: 'the one that fitted the model' },
    missing: { ...missing, default: 'skip' },
  });
}

async function readModel(path: string): Promise<Model> {
  const { loadModel } = await import('../algorithms/load.js');
  const file = await openText(path);
  let text = '';
  for await (const piece of file.pieces()) text += piece;
  let saved: unknown;
  try {
    saved = JSON.parse(text);
  } catch (error) {
    const remedy = 'Give the file that "softmeans fit --model" wrote first, and then the table';
    throw new InputError('invalid-model', `${file.name} is not a saved model (${messageOf(error)}). ${remedy}.`);
  }
  return loadModel(saved);
}

async function predictFile(modelFile: string, file: string, { ignore, out, json, ...given }: Flags): Promise<void> {
  const options = { missing: 'skip', ...given } as const;
  const { missing } = resolveOptions<Settings>('predict', PREDICT_OPTIONS, options);
  if (out === '-' && json)
    throw new InputError('invalid-option', 'Only one of --out - and --json can have standard output.');
  await checkOutputs([out], [modelFile, file]);
  const model = await readModel(modelFile);
  const table = await openCsv(file);
  const roles = { features: model.features ?? undefined, ignore: columnNames(ignore, table.columns), missing };
  const columns = await readColumns(table, roles);
  const { features } = columns.source;

  const labelling = labelData(findAlgorithm(model.algorithm), model, columns.source, options, false);
  const { labels, backend, sizes, outliers, skipped, ...own } = await labelling.catch((error) =>
    inLineWords(error, table),
  );
  const result = resultOf({ ...model, backend, sizes, outliers, skipped }, features, [
    ...table.warnings,
    ...columns.warnings,
    ...own.warnings,
  ]);
  printWarnings(result.warnings);
  const target = out ?? (json ? undefined : '-');
  if (target !== undefined) await writeOutput(target, labelledCsv(model, table, features, { ...options, backend }));
  if (json) print(JSON.stringify({ ...result, labels: [...labels] }));
  else if (target !== '-') print(`Labelled ${count(result.rows, 'row')} on ${backend}\n\n${clusterTable(result)}`);
}
