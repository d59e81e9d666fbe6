import type { Command } from 'commander';
import { findAlgorithm } from '../../algorithms/registry.js';
import { skippedWarnings } from '../../data/stats/measure.js';
import { warning } from '../../errors.js';
import type { Settings } from '../../fitting/options/common.js';
import { limitsOf } from '../../fitting/options/size-limits.js';
import type { FileOptions } from '../../io/options.js';
import { splitFileOptions } from '../../io/options.js';
import { rethrowInFile } from '../../io/reading/places.js';
import { readFile } from '../../io/reading/read-file.js';
import { checkOutputs } from '../../io/writing/check-outputs.js';
import { checkFormat, LABEL_FORMATS } from '../../io/writing/output-format.js';
import { labelFile } from '../../io/writing/predictions.js';
import { writeLabelled } from '../../io/writing/write.js';
import { columnsFor } from '../../job/read.js';
import { predictorOf } from '../../model/input.js';
import { canKeep, keepOrSkip } from '../../model/missing.js';
import { PREDICT_OPTIONS, type PredictOptions } from '../../model/options.js';
import { resolveOptions } from '../../option-spec.js';
import { isStandardOutput } from '../../platform/descriptors.js';
import { countLabels } from '../../rows/labelling.js';
import { count } from '../../text.js';
import { addOptionFlags, collect, columnNames } from '../flags.js';
import { addFileFlags, addOutputFlags, FILE_HELP, keptNames, OUT_HELP, readModel } from '../input.js';
import { print, printWarnings } from '../output/format.js';
import { styleOf } from '../output/print.js';
import { resultOf } from '../output/result.js';
import { clusterTable } from '../output/tables.js';

interface Flags extends PredictOptions, FileOptions {
  ignore?: string[];
  out?: string;
  keep?: string[];
  json?: boolean;
}

export function addPredict(program: Command): void {
  const command = program
    .command('predict')
    .description('label the rows of a table with a saved model')
    .argument('<model>', 'a file from "softmeans fit --model"')
    .argument('<file>', FILE_HELP)
    .option('--ignore <a,b>', 'columns to leave out, if the model has no column names', collect)
    .option('-o, --out <file>', `${OUT_HELP} (default: standard output)`)
    .option('--json', 'print the result, with the labels, as one JSON object')
    .action(predictFile);
  addOutputFlags(command);
  const { backend, missing } = PREDICT_OPTIONS;
  addOptionFlags(command, {
    ...PREDICT_OPTIONS,
    backend: { ...backend, default: 'the one that fitted the model' },
    missing: { ...missing, default: 'keep if the fit did, and else skip' },
  });
  addFileFlags(command);
}

async function predictFile(modelFile: string, file: string, flags: Flags): Promise<void> {
  const [fileOptions, { ignore, out, keep, json, ...given }] = splitFileOptions(flags);
  const { memoryLimit } = resolveOptions<Settings>('predict', PREDICT_OPTIONS, given);
  const style = styleOf({ out }, json);
  await checkOutputs([out, '-'], [modelFile, file]);
  checkFormat(out, ...LABEL_FORMATS);
  const model = await readModel(
    modelFile,
    'Give the file that "softmeans fit --model" wrote first, and then the table',
  );
  const { missingValues, missing: fitted, text } = model.params;
  const options = { missing: keepOrSkip(fitted), missingValues, ...given } as const;
  const { encoding } = model.state;
  const data = await readFile(file, { ...fileOptions, memoryLimit, text }, (table) => ({
    ...columnsFor(model, table, options),
    ignore: columnNames(ignore, table.columns),
  }));
  if (model.params.metric === 'precomputed')
    data.warnings = data.warnings.filter(({ code }) => code !== 'distance-matrix');
  printWarnings(data.warnings);

  // The columns are in the model's order by now, whatever they are called.
  const isByName = encoding !== undefined || text !== undefined;
  const byPosition = isByName ? model : { ...model, features: null };
  const target = out ?? (json ? undefined : '-');
  const labelling =
    target === undefined
      ? labelFile(data, byPosition, options)
      : writeLabelled(target, data, byPosition, { ...options, keep: keptNames(keep, data) });
  const { labels, backend, skipped, ...rest } = await labelling.catch((error) => rethrowInFile(error, data));
  const { sizes, outliers } = countLabels(labels, model.clusters, skipped);
  const algorithm = findAlgorithm(model.algorithm);
  const { transform } = predictorOf(algorithm, model);
  const counts = { rows: labels.length, skipped: { length: skipped } };
  const warnings = [...skippedWarnings(counts, canKeep(algorithm, transform), model.transforms), ...rest.warnings];
  if (limitsOf(algorithm, model.params))
    warnings.push(
      warning(
        'unenforced-limits',
        "The model labels rows by its prices, and enforces no limits on the clusters' sizes. To keep to them, fit these rows with the model as --init.",
      ),
    );
  printWarnings(warnings);
  const result = resultOf(
    { ...model, backend, backendReason: undefined, sizes, outliers, skipped },
    (isByName && model.features) || data.features,
    [...data.warnings, ...warnings],
  );

  if (style === 'json') print(JSON.stringify({ ...result, labels: [...labels] }));
  else if (!isStandardOutput(target))
    print(`Labelled ${count(result.rows, 'row')} on ${backend}\n\n${clusterTable(result)}`);
}
