import type { Command } from 'commander';
import { allAlgorithms, findAlgorithm } from '../../algorithms/registry.js';
import { POOL_OPTIONS } from '../../distributed/options.js';
import { InputError } from '../../errors.js';
import { COMMON_OPTIONS } from '../../fitting/options/common.js';
import { checkOutputs } from '../../io/writing/check-outputs.js';
import type { JobAdapter } from '../../job/fit-file.js';
import { fitFile } from '../../job/fit-file.js';
import type { JobOptions } from '../../job/options.js';
import { REPORT_OPTIONS } from '../../report/options.js';
import { count } from '../../text.js';
import { addAlgorithmFlags, withProgress, withTemplate } from '../fitting.js';
import { addOptionFlags, collect, columnNames } from '../flags.js';
import { addFileFlags, addOutputFlags, FILE_HELP, OUT_HELP } from '../input.js';
import { printWarnings } from '../output/format.js';
import { printResult, styleOf } from '../output/print.js';
import { resultOf } from '../output/result.js';
import { cliMessage } from '../output/wording.js';
import { addShortHelp } from './fit-help.js';
import { fitShards } from './fit-shards.js';

interface Flags extends JobOptions {
  redis?: string;
  json?: boolean;
  threads?: number;
}

const ADAPTER: JobAdapter = { columnNames, onRead: printWarnings, watch: withProgress, word: cliMessage };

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
    .option('--model <file>', 'save the model: .json or .npz')
    .option('--report <file>', 'draw the result, as one HTML file')
    .option('--checkpoint <file>', 'save progress here; the same command then resumes from it')
    .option('--indices', 'add the validity indices to the result')
    .option('--fisher <file>', "write the features of the model's Fisher kernel, as a table")
    .option('--stability <repeats>', 'add the stability of the outliers of one-class-pcm, over so many splits', Number)
    .option('--json', 'print the result as one JSON object')
    .action((files: string[], flags: Flags) =>
      flags.redis !== undefined ? fitShards(files, { ...flags }) : fitOneFile(files, flags),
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

async function fitOneFile([file, ...more]: string[], { json, ...flags }: Flags): Promise<void> {
  if (more.length > 0)
    throw new InputError(
      'invalid-option',
      `fit takes one file, and got ${count(1 + more.length, 'file')}. Several are shards, which need --redis.`,
    );
  const { algorithm, out, report, fisher, label } = flags;
  const style = styleOf({ out, model: flags.model, report, fisher }, json);
  await checkOutputs([out, flags.model, report, fisher, '-'], [file]);
  const { model, data, analyses } = await fitFile(file, await withTemplate(flags), ADAPTER);
  const result = {
    ...resultOf(model, model.features ?? data.features, [...data.warnings, ...model.warnings]),
    ...analyses,
  };
  let description: string | undefined;
  if (style === 'summary' && !model.shapes) {
    const { describeInText } = await import('../output/description.js');
    description = await describeInText(model, data, { label, threads: flags.threads });
  }
  printResult(result, style, Object.keys(findAlgorithm(algorithm).options), description);
}
