import type { Command } from 'commander';
import { allAlgorithms, findAlgorithm } from '../../algorithms/registry.js';
import type { OptionSpec } from '../../option-spec.js';
import { describeOption, flagOf, variantAsFlags } from '../flags.js';
import { formatTable, print } from '../output/format.js';

export function addAlgorithms(program: Command): void {
  program
    .command('algorithms')
    .description('list the algorithms, or the options of one')
    .argument('[name]', 'an algorithm')
    .option('--json', 'print them as JSON')
    .action(listAlgorithms);
}

function listAlgorithms(name: string | undefined, { json }: { json?: boolean }): void {
  const algorithms = name === undefined ? allAlgorithms() : [findAlgorithm(name)];
  if (json) {
    print(JSON.stringify(algorithms.map(({ name, summary, options }) => ({ name, summary, options }))));
    return;
  }
  print(
    formatTable(
      algorithms.map((algorithm) => [algorithm.name, algorithm.summary]),
      2,
    ),
  );
  if (name === undefined) return;
  const options = Object.entries<OptionSpec>(algorithms[0].options);
  for (const [option, spec] of options)
    print(`\n  ${flagOf(option)}\n      ${describeOption(spec, variantAsFlags(name, option))}`);
  for (const [option, value] of Object.entries(algorithms[0].defaults ?? {}))
    print(`\n  ${flagOf(option)} is ${value} by default`);
  print(`\nThe other options are the common ones of "softmeans fit --help".`);
}
