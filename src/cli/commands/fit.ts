import type { Command } from 'commander';
import { allAlgorithms, findAlgorithm } from '../../algorithms/registry.js';
import { POOL_OPTIONS } from '../../distributed/options.js';
import { InputError } from '../../errors.js';
import { COMMON_OPTIONS } from '../../fitting/options/common.js';
import { isModel } from '../../fitting/options/earlier-model.js';
import { checkOutputs } from '../../io/writing/check-outputs.js';
import type { JobAdapter } from '../../job/adapter.js';
import { DISK } from '../../job/disk.js';
import { fitFile, type JobResult } from '../../job/fit-file.js';
import type { JobOptions } from '../../job/options.js';
import { JOB_OPTIONS } from '../../job/options.js';
import { count } from '../../text.js';
import { addAlgorithmFlags, withFiles, withProgress } from '../fitting.js';
import { addOptionFlags, collect, collectColumns, collectWeights, columnNames } from '../flags.js';
import { addFileFlags, addOutputFlags, FILE_HELP, OUT_HELP } from '../input.js';
import { printWarnings } from '../output/format.js';
import { printResult, styleOf } from '../output/print.js';
import { resultOf } from '../output/result.js';
import type { Account } from '../output/summary.js';
import { cliMessage } from '../output/wording.js';
import { addShortHelp } from './fit-help.js';
import { fitShards } from './fit-shards.js';

interface Flags extends JobOptions {
  redis?: string;
  json?: boolean;
  init?: unknown;
}

const ADAPTER: JobAdapter = {
  files: DISK,
  drawsRows: false,
  columnNames,
  onWarnings: printWarnings,
  watch: withProgress,
  word: cliMessage,
};

export function addFit(program: Command): void {
  const command = program
    .command('fit')
    .description('cluster the rows of a table')
    .argument('<file...>', `${FILE_HELP}; with --redis, the workers' files or patterns of them`)
    .option('--algorithm <name>', 'see "softmeans algorithms" (default: fcm, or that of the model in --init)')
    .option('--features <a,b>', 'the columns to use (default: all that hold numbers)', collect)
    .option('--ignore <a,b>', 'columns to leave out', collect)
    .option('--encode [a,b]', COMMON_OPTIONS.encode.help, collectColumns)
    .option('--text <column>', COMMON_OPTIONS.text.help)
    .option('--log [a,b]', COMMON_OPTIONS.log.help, collectColumns)
    .option('--column-weights <a=9,b=2>', COMMON_OPTIONS.columnWeights.help, collectWeights)
    .option('--names <a,b>', COMMON_OPTIONS.names.help, (text) => text.split(',').map((name) => name.trim()))
    .option('--weights <column>', JOB_OPTIONS.weights.help)
    .option('--truth <column>', JOB_OPTIONS.truth.help)
    .option('--label <column>', JOB_OPTIONS.label.help)
    .option('-o, --out <file>', OUT_HELP)
    .option('--model <file>', 'save the model: .json or .npz')
    .option('--report <file>', 'draw the result, as one HTML file')
    .option('--profiles <file>', "write each cluster's size, means, medians and categories, as a table")
    .option('--assess', JOB_OPTIONS.assess.help)
    .option('--checkpoint <file>', 'save progress here; the same command then resumes from it')
    .option('--indices', JOB_OPTIONS.indices.help)
    .option('--fisher <file>', "write the features of the model's Fisher kernel, as a table")
    .option('--stability <repeats>', 'add the stability of the outliers of one-class-pcm, over so many splits', Number)
    .option('--json', 'print the result as one JSON object')
    .action(async (files: string[], given: Partial<Flags>) => {
      const read = await withFiles(given);
      const flags = { algorithm: isModel(read.init) ? read.init.algorithm : 'fcm', ...read };
      return flags.redis !== undefined ? fitShards(files, flags) : fitOneFile(files, flags);
    });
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

async function medoidNames({ model, data }: JobResult, label: string | undefined): Promise<(string | null)[]> {
  const { rowNamesOf } = await import('../../report/study/names.js');
  const { medoids = [] } = model;
  const namesOf = await rowNamesOf(model, data, label);
  const names = await namesOf(medoids);
  return medoids.map((row) => names.get(row) ?? null);
}

async function fitOneFile([file, ...more]: string[], { json, ...flags }: Flags): Promise<void> {
  if (more.length > 0)
    throw new InputError(
      'invalid-option',
      `fit takes one file, and got ${count(1 + more.length, 'file')}. Several are shards, which need --redis.`,
    );
  const { algorithm, out, report, profiles, fisher, label } = flags;
  const outputs = { out, model: flags.model, report, profiles, fisher };
  const style = styleOf(outputs, json);
  await checkOutputs([...Object.values(outputs), '-'], [file]);
  const job = await fitFile(file, flags, ADAPTER);
  const { model, data, analyses } = job;
  const result = {
    ...resultOf(model, model.features ?? data.features, [...data.warnings, ...model.warnings]),
    ...analyses,
    ...(style === 'json' && model.medoids && { medoidNames: await medoidNames(job, label) }),
  };
  let account: Account | undefined;
  if (style === 'summary' && !model.shapes) {
    const { accountOf } = await import('../output/description.js');
    account = await accountOf(job, label);
  }
  printResult(result, style, Object.keys(findAlgorithm(algorithm).options), account);
}
