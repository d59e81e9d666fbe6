/** Prints docs/reference.md, from the checks of the options, the commands and the lists of codes. */
import type { Command } from 'commander';
import { allAlgorithms } from '../src/algorithms/registry.js';
import { flagOf } from '../src/cli/flags.js';
import { createProgram } from '../src/cli/program.js';
import { DEVICE_ERRORS, INPUT_ERRORS, WARNINGS } from '../src/codes.js';
import { POOL_OPTIONS } from '../src/distributed/options.js';
import { WORKER_OPTIONS } from '../src/distributed/worker/worker.js';
import { COMMON_OPTIONS } from '../src/fitting/options/common.js';
import { READ_OPTIONS } from '../src/io/options.js';
import { WRITE_OPTIONS } from '../src/io/writing/write.js';
import { PREDICT_OPTIONS } from '../src/model/options.js';
import { validityOptions } from '../src/model/validity.js';
import type { OptionSpec } from '../src/option-spec.js';
import { REPORT_OPTIONS } from '../src/report/options.js';
import { EDGE_OPTIONS } from '../src/vision/edges.js';
import { RANGE_OPTIONS } from '../src/vision/range.js';
import { SEGMENT_OPTIONS } from '../src/vision/segmentation/segment.js';

type Specs = Record<string, OptionSpec>;

const CALLS: Record<string, Specs> = {
  predict: PREDICT_OPTIONS,
  validity: validityOptions(),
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

function optionTable(specs: [string, OptionSpec][]): string {
  const lines = specs.map(([name, { help, expects, default: usual }]) => {
    const [, meaning = help, rule = ''] = /^(.*) \(default:? (.*)\)$/.exec(help) ?? [];
    return [code(name), sentence(meaning), expects, usual === undefined ? rule : code(usual)];
  });
  return table(['Option', 'Meaning', 'Takes', 'Default'], lines);
}

/** Gives the text of each set of options in turn. An option is described where it first occurs, and later only named. */
function describeOnce(): (owner: string, specs: Specs) => string[] {
  const owners = new Map<string, string>();
  const keyOf = ([name, spec]: [string, OptionSpec]): string => JSON.stringify([name, spec]);
  return (owner, specs) => {
    const entries = Object.entries(specs);
    const shared = new Map<string, string[]>();
    const own = entries.filter((entry) => !owners.has(keyOf(entry)));
    for (const entry of entries.filter((one) => !own.includes(one))) {
      const first = owners.get(keyOf(entry)) as string;
      shared.set(first, [...(shared.get(first) ?? []), code(entry[0])]);
    }
    for (const entry of own) owners.set(keyOf(entry), owner);
    return [optionTable(own), [...shared].map(([first, names]) => `As in ${first}: ${names.join(', ')}.`).join(' ')];
  };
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

const describe: ReturnType<typeof describeOnce> = describeOnce();
const parts: string[] = [
  '# Reference',
  '<!-- Made by `npm run reference`. Change the source, and not this file. -->',
  '[Options of every fit](#options-of-every-fit) · [of each algorithm](#options-of-each-algorithm) · [of other calls](#options-of-other-calls) · [Commands](#commands) · [Warnings](#warnings) · [Errors](#errors)',
  '## Options of every fit',
  ...describe('every fit', COMMON_OPTIONS),
  '## Options of each algorithm',
  '[Algorithms](algorithms.md) has the formulas in which these stand.',
  ...allAlgorithms().flatMap(({ name, summary, options, defaults = {} }) => [
    `### ${name}`,
    `${sentence(summary).replace(/\.$/, '')}.`,
    ...describe(`[${name}](#${name})`, options as Specs),
    Object.entries(defaults)
      .map(([option, value]) => `${code(option)} is ${code(value)} by default.`)
      .join(' '),
  ]),
  '## Options of other calls',
  ...Object.entries(CALLS).flatMap(([name, specs]) => [`### ${name}`, ...describe(name, specs)]),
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
