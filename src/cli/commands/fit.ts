import { basename } from 'node:path';
import type { Command } from 'commander';
import { fisherFeatures } from '../../algorithms/kernel/analysis/fisher.js';
import { outlierStability, type StabilityOptions } from '../../algorithms/kernel/analysis/stability.js';
import { allAlgorithms, findAlgorithm } from '../../algorithms/registry.js';
import type { RowSource } from '../../data/matrix.js';
import { POOL_OPTIONS } from '../../distributed/options.js';
import { InputError } from '../../errors.js';
import { runFit } from '../../fitting/fit.js';
import { COMMON_OPTIONS } from '../../fitting/options/common.js';
import { resolveSettings } from '../../fitting/options/settings.js';
import type { FileOptions } from '../../io/options.js';
import { columnIndex } from '../../io/reading/columns.js';
import { readFile } from '../../io/reading/read.js';
import { checkOutputs, writeOutput } from '../../io/writing/output.js';
import { checkFormat, TABLE_FORMATS } from '../../io/writing/output-format.js';
import { keptColumns, WRITE_OPTIONS, writeLabels, writeMatrix } from '../../io/writing/write.js';
import type { Scores } from '../../metrics/agreement.js';
import type { Model } from '../../model/model.js';
import { skippedRows } from '../../model/predict.js';
import { validity } from '../../model/validity.js';
import { resolveOptions } from '../../option-spec.js';
import { REPORT_OPTIONS } from '../../report/options.js';
import { count } from '../../text.js';
import { addAlgorithmFlags, withProgress, withTemplate } from '../fitting.js';
import { addOptionFlags, collect, columnNames } from '../flags.js';
import { addFileFlags, addOutputFlags, FILE_HELP, keptNames, OUT_HELP, splitFileFlags } from '../input.js';
import { printWarnings } from '../output/format.js';
import { printResult, saveModel, styleOf } from '../output/print.js';
import { resultOf } from '../output/result.js';
import { rethrowInFile } from '../output/wording.js';
import { addShortHelp } from './fit-help.js';
import { fitShards } from './fit-shards.js';

interface Flags extends FileOptions {
  algorithm: string;
  features?: string[];
  ignore?: string[];
  weights?: string;
  truth?: string;
  label?: string;
  distances?: boolean;
  out?: string;
  keep?: string[];
  top?: number;
  model?: string;
  redis?: string;
  report?: string;
  indices?: boolean;
  fisher?: string;
  stability?: number;
  json?: boolean;
}

export function addFit(program: Command): void {
  const command = program
    .command('fit')
    .description('cluster the rows of a table')
    .argument('<file...>', `${FILE_HELP}; with --redis, the workers' files or patterns of them`)
    .option('--algorithm <name>', 'see "softmeans algorithms"', 'fcm')
    .option('--features <a,b>', 'the columns to use (default: all that hold numbers)', collect)
    .option('--ignore <a,b>', 'columns to leave out', collect)
    .option('--encode [a,b]', COMMON_OPTIONS.encode.help, (text, earlier: string[] | undefined) => [
      ...(Array.isArray(earlier) ? earlier : []),
      ...(columnNames([text], []) ?? []),
    ])
    .option('--weights <column>', "a column with each row's weight")
    .option('--truth <column>', 'a column of known classes, to score the result against')
    .option('--label <column>', REPORT_OPTIONS.label.help)
    .option('-o, --out <file>', OUT_HELP)
    .option('--model <file>', 'save the model, as JSON')
    .option('--report <file>', 'draw the result, as one HTML file')
    .option('--checkpoint <file>', 'save progress here; the same command then resumes from it')
    .option('--indices', 'add the validity indices to the result')
    .option('--fisher <file>', "write the features of the model's Fisher kernel, as a table")
    .option('--stability <repeats>', 'add the stability of the outliers of one-class-pcm, over so many splits', Number)
    .option('--json', 'print the result as one JSON object')
    .action((files: string[], flags: Flags) =>
      flags.redis !== undefined ? fitShards(files, { ...flags }) : fitFile(files, flags),
    );
  addShortHelp(command);
  addOutputFlags(command);
  addOptionFlags(command, { ...COMMON_OPTIONS, missing: { ...COMMON_OPTIONS.missing, default: 'skip' } });
  addFileFlags(command);
  command
    .optionsGroup('Options for a fit on several machines (see "softmeans worker"):')
    .option('--redis <url>', 'as in redis://host:6379; --out is then a folder for the parts');
  const { workers, wait, parts } = POOL_OPTIONS;
  addOptionFlags(command, { workers, wait, parts });
  addAlgorithmFlags(command, allAlgorithms());
}

async function fitFile([file, ...more]: string[], flags: Flags): Promise<void> {
  if (more.length > 0)
    throw new InputError(
      'invalid-option',
      `fit takes one file, and got ${count(1 + more.length, 'file')}. Several are shards, which need --redis.`,
    );
  const [fileOptions, others] = splitFileFlags(flags);
  const {
    algorithm: name,
    features,
    ignore,
    weights,
    truth,
    out,
    keep,
    top,
    distances,
    label,
    model: modelFile,
    report,
    indices,
    json,
    fisher,
    stability,
    ...given
  } = others;
  const algorithm = findAlgorithm(name);
  const options = await withTemplate({ missing: 'skip', ...given });
  const { tolerance, threads, memoryLimit, checkpoint, missing, missingValues, encode } = resolveSettings(
    algorithm,
    options,
  );
  const style = styleOf({ out, model: modelFile, report, fisher }, json);
  if (stability !== undefined && !(name === 'one-class-pcm' && Number.isInteger(stability) && stability > 0)) {
    throw new InputError(
      'invalid-option',
      '--stability takes a whole number of splits, and goes with --algorithm one-class-pcm.',
    );
  }
  resolveOptions('fit', WRITE_OPTIONS, { top });
  if (out === undefined && (keep || distances || top !== undefined))
    throw new InputError(
      'invalid-option',
      `${keep ? '--keep' : distances ? '--distances' : '--top'} says what --out holds. Name a file with --out.`,
    );
  await checkOutputs([out, modelFile, report, fisher, checkpoint], [file]);
  for (const table of [out, fisher]) checkFormat(table, ...TABLE_FORMATS);
  checkFormat(modelFile, 'json');
  checkFormat(report, 'html');

  const categorical = algorithm.representation.inputFormat?.(options).codebook !== undefined;
  const data = await readFile(file, { ...fileOptions, memoryLimit }, ({ columns }) => {
    const named = columnNames(features, columns);
    // The column of names is no feature, unless it is asked for as one.
    const unused = label === undefined ? [] : [columns[columnIndex(label, columns)]].filter(() => !named);
    return {
      features: named,
      ignore: [...(columnNames(ignore, columns) ?? []), ...unused],
      weights,
      truth,
      categorical,
      missing,
      missingValues,
      encode,
    };
  });
  printWarnings(data.warnings);
  const written = { threads, memoryLimit, top, distances, keep: keptNames(keep, data) };
  // A wrong name is refused now, and not after the fit.
  if (out !== undefined) keptColumns(out, data, written.keep);

  const model = await withProgress(tolerance, (hooks) =>
    runFit(algorithm, data, {
      ...options,
      ...hooks,
      weights: data.weights,
      ...(categorical && features && { features: data.features }),
    }),
  ).catch((error) => rethrowInFile(error, data));

  const result = resultOf(model, model.features ?? data.features, [...data.warnings, ...model.warnings]);
  await saveModel(modelFile, model);
  if (out !== undefined) await writeLabels(out, data, model, written);
  if (report !== undefined) {
    const { createCliReport } = await import('../output/report.js');
    await writeOutput(report, [
      await createCliReport(model, data, { label, title: file === '-' ? undefined : basename(file) }),
    ]);
  }
  if (fisher !== undefined) await writeMatrix(fisher, 'fisher', await fisherFeatures(model, data, { threads }));
  if (stability) {
    result.stability = await outlierStability(data, {
      ...(options as StabilityOptions),
      weights: data.weights,
      repeats: stability,
    });
  }
  if (data.truth) result.scores = await score(model, data, data.truth);
  if (indices) result.indices = await validity(model, data, { threads, weights: data.weights });
  const isDescribed = style === 'summary' && !model.shapes;
  const description = isDescribed
    ? await (await import('../output/description.js')).describeInText(model, data, { label, threads })
    : undefined;
  printResult(result, style, Object.keys(algorithm.options), description);
}

/**
 * Scores the labels against the true classes, over the complete rows that have a class. Outliers count as one more
 * cluster.
 */
async function score(model: Model, source: RowSource, truth: readonly string[]): Promise<Scores> {
  const { agreement } = await import('../../metrics/agreement.js');
  const { labels } = model;
  const skipped = new Set(model.skipped > 0 ? await skippedRows(findAlgorithm(model.algorithm), model, source) : []);
  const scored = (_: unknown, row: number): boolean => !skipped.has(row) && truth[row] !== '';
  if (!labels.some(scored)) throw new InputError('no-truth', 'The column given to --truth is empty. Name another.');
  return agreement(labels.filter(scored), truth.filter(scored));
}
