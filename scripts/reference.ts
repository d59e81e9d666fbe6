/** Prints docs/reference.md, from the checks of the options, the commands and the lists of codes. */

import type { Command } from 'commander';
import { allAlgorithms } from '../src/algorithms/registry.js';
import { flagOf } from '../src/cli/flags.js';
import { createProgram } from '../src/cli/program.js';
import { DEVICE_ERRORS, INPUT_ERRORS, WARNINGS } from '../src/codes.js';
import { POOL_OPTIONS } from '../src/distributed/options.js';
import { WORKER_OPTIONS } from '../src/distributed/worker/worker.js';
import type { Algorithm } from '../src/fitting/algorithm.js';
import { assessOptions } from '../src/fitting/assess/assess.js';
import { COMMON_OPTIONS } from '../src/fitting/options/common.js';
import { optionsOf } from '../src/fitting/options/settings.js';
import { describeVariant } from '../src/fitting/options/variant-help.js';
import { READ_OPTIONS } from '../src/io/options.js';
import { WRITE_OPTIONS } from '../src/io/writing/labelled-table.js';
import { PREDICT_OPTIONS, RUN_OPTIONS } from '../src/model/options.js';
import type { Tags } from '../src/model/tags.js';
import { USUAL_TAGS } from '../src/model/tags.js';
import { validityOptions } from '../src/model/validity.js';
import type { OptionSpec } from '../src/option-spec.js';
import { REPORT_OPTIONS } from '../src/report/options.js';
import { EDGE_OPTIONS } from '../src/vision/edges.js';
import { RANGE_OPTIONS } from '../src/vision/range.js';
import { SEGMENT_OPTIONS } from '../src/vision/segmentation/plan.js';

type Specs = Record<string, OptionSpec>;

const CALLS: Record<string, Specs> = {
  predict: PREDICT_OPTIONS,
  validity: validityOptions(),
  assess: assessOptions(),
  readTable: READ_OPTIONS,
  writeLabels: WRITE_OPTIONS,
  createReport: REPORT_OPTIONS,
  segment: SEGMENT_OPTIONS,
  edgePoints: EDGE_OPTIONS,
  rangePoints: RANGE_OPTIONS,
  'fit of softmeans/distributed': POOL_OPTIONS,
  startWorker: WORKER_OPTIONS,
};

const code = (text: unknown): string => `\`${text}\``;
const sentence = (text: string): string => text.replace(/^[a-z](?=[a-z]| [a-z]{2})/, (first) => first.toUpperCase());

function table(head: string[], lines: string[][]): string {
  const line = (cells: string[]): string => `| ${cells.map((cell) => cell.replace(/[|*]/g, '\\$&')).join(' | ')} |`;
  return lines.length > 0 ? [head, head.map(() => '---'), ...lines].map(line).join('\n') : '';
}

/** The options of a call. `algorithm` is its name, if it is one. */
function optionTable(specs: Specs, algorithm: string = ''): string {
  const lines = Object.entries(specs).map(([name, { help, expects, default: usual }]) => {
    const [, meaning = help, rule = ''] = /^(.*) \(default:? (.*)\)$/.exec(help) ?? [];
    const fallback = usual === undefined ? rule : code(usual) + describeVariant(algorithm, name, code);
    return [code(name), sentence(meaning), expects, fallback];
  });
  return table(['Option', 'Meaning', 'Takes', 'Default'], lines);
}

/** What each tag says of an algorithm that differs from the usual in it. */
const TAG_TEXTS: { [Name in keyof Tags]: (value: Tags[Name]) => string } = {
  input: () => 'takes rows of categories',
  membershipSum: (sum) => `has memberships that ${sum === 'any' ? 'need not add up to' : 'add up to at most'} 1`,
  findsClusters: () => 'finds the number of clusters itself',
  findsShapes: () => 'gives `shapes`',
  takesMissing: () => "takes `missing: 'keep'`",
  takesManyClusters: () => 'takes up to 262,144 clusters',
  takesSparse: () => 'takes sparse rows as they are',
  resistsOutliers: () => 'gives strays no weight',
  isOnePass: () => 'reads each row once, in order',
  stepsAfterEachRow: () => 'steps after each row',
  updatesOnHost: () => 'updates its clusters on the CPU',
  isMonotone: () => 'may raise its objective in an iteration',
  distributes: () => 'runs on one machine only',
};

function algorithmSection(algorithm: Algorithm): string[] {
  const { name, summary, options, defaults = {}, tags } = algorithm;
  const traits = (Object.keys(tags) as (keyof Tags)[])
    .filter((tag) => tags[tag] !== USUAL_TAGS[tag])
    .map((tag) => TAG_TEXTS[tag](tags[tag] as never));
  const all = optionsOf(algorithm);
  const changed = Object.fromEntries(Object.keys(defaults).map((option) => [option, all[option]]));
  return [
    `### ${name}`,
    `${sentence(summary).replace(/\.$/, '')}.${traits.length > 0 ? ` It ${traits.join(', ').replace(/, (?!.*, )/, ' and ')}.` : ''}`,
    optionTable({ ...(options as Specs), ...changed }, name),
  ];
}

/** The options of a call, with those that say where it runs only named. */
function callSection([name, specs]: [string, Specs]): string[] {
  const common = Object.keys(specs).filter((option) => specs[option] === (RUN_OPTIONS as Specs)[option]);
  const own = Object.entries(specs).filter(([option]) => !common.includes(option));
  const rest = `It also takes these [options of every fit](#options-of-every-fit): ${common.map(code).join(', ')}.`;
  return [`### ${name}`, optionTable(Object.fromEntries(own)), common.length > 0 ? rest : ''];
}

/** The flags that stand for options of a fit or of a reader are only named. */
function commandSection(command: Command): string[] {
  const specs = [COMMON_OPTIONS, READ_OPTIONS, ...allAlgorithms().map(({ options }) => options as Specs)].flatMap(
    Object.entries,
  );
  const plain = command.options.filter(
    ({ long, flags }) => /^--\S+( <value>)?$/.test(flags) && specs.some(([name]) => flagOf(name) === long),
  );
  const lines = command.options
    .filter((option) => !plain.includes(option))
    .map(({ flags, description, defaultValue }) => [
      code(flags),
      sentence(description) + (defaultValue === undefined ? '' : ` (default: ${defaultValue})`),
    ]);
  return [
    `### softmeans ${command.name()}`,
    `${code(`softmeans ${command.name()} ${command.usage()}`)}: ${command.description()}.`,
    table(['Flag', 'Meaning'], lines),
    plain.length > 0 ? `The options above, as flags: ${plain.map(({ long }) => code(long)).join(', ')}.` : '',
  ];
}

const codeTable = (codes: Record<string, string>): string =>
  table(
    ['Code', 'Meaning'],
    Object.entries(codes).map(([name, meaning]) => [code(name), meaning]),
  );

const parts: string[] = [
  '# Reference',
  '<!-- Made by `npm run reference`. Change the source, and not this file. -->',
  '[Options of every fit](#options-of-every-fit) · [of each algorithm](#options-of-each-algorithm) · [of other calls](#options-of-other-calls) · [Commands](#commands) · [Warnings](#warnings) · [Errors](#errors)',
  '## Options of every fit',
  optionTable(COMMON_OPTIONS),
  '## Options of each algorithm',
  'Each algorithm takes the options above, and those in its own table. [Algorithms](algorithms.md) has the formulas.',
  ...allAlgorithms().flatMap(algorithmSection),
  '## Options of other calls',
  ...Object.entries(CALLS).flatMap(callSection),
  '## Commands',
  ...createProgram().commands.flatMap(commandSection),
  '## Warnings',
  codeTable(WARNINGS),
  '## Errors',
  '### InputError',
  codeTable(INPUT_ERRORS),
  '### DeviceError',
  codeTable(DEVICE_ERRORS),
];
console.log(parts.filter(Boolean).join('\n\n'));
