/** The source of a scikit-learn estimator for each algorithm. */

import { readFileSync } from 'node:fs';
import type { AlgorithmEntry, OptionEntry, ValueType } from '../../src/cli/serve/catalog.js';

/** The options that have scikit-learn's names in Python, or that would hide a method. */
const RENAMED: Record<string, string> = JSON.parse(readFileSync('python/src/softmeans/_names.json', 'utf8'));

const TYPES: Record<ValueType, string> = {
  boolean: 'bool',
  integer: 'int',
  number: 'float',
  text: 'str',
  numbers: 'Sequence[float]',
  texts: 'Sequence[str]',
  matrix: 'ArrayLike',
  'numbers by name': 'Mapping[str, float]',
};

/** What some options take in Python alone: further types, and their description. */
const IN_PYTHON: Record<string, [types: string[], words: string]> = {
  seed: [['RandomState', 'None'], "None or a RandomState draws one from NumPy's generator."],
  init: [['Estimator'], 'A model is a fitted estimator.'],
  checkpoint: [['PathLike[str]'], ''],
};

/** The options that mean nothing to an algorithm which finds the number of clusters itself. */
const OF_A_COUNT = ['clusters', 'minClusters', 'maxClusters', 'criterion', 'init', 'restarts', 'names'];
/** These come first, and the algorithm's own follow. */
const FIRST = 'clusters';
const WIDTH = 100;

interface Parameter {
  name: string;
  type: string;
  value: string;
  text: string;
}

function className(algorithm: string): string {
  const styled = (word: string): string =>
    /(cm|cs|[fp]c|bm|cw)$/.test(word) ? word.toUpperCase() : word.replace(/^(km|.)/, (first) => first.toUpperCase());
  return algorithm.split('-').map(styled).join('');
}

function snakeCase(name: string): string {
  return name.replace(/[A-Z]/g, '_$&').toLowerCase();
}

function pythonName(option: string): string {
  return RENAMED[option] ?? snakeCase(option);
}

function literal(value: unknown): string {
  if (value === undefined) return 'None';
  return typeof value === 'boolean' ? (value ? 'True' : 'False') : JSON.stringify(value);
}

/** Some text of the reference as a sentence, with Python's names and values. */
function sentence(text: string): string {
  return `${text.replace(/\.$/, '')}.`
    .replace(/\b[a-z]+([A-Z][a-z]+)+\b/g, pythonName)
    .replace(/\b(true|false)\b/g, (word) => literal(word === 'true'))
    .replace(/^[a-z](?=[a-z]| [a-z]{2})/, (first) => first.toUpperCase());
}

function parameterOf({ name, help, expects, types, words, default: usual, hasOtherDefaults }: OptionEntry): Parameter {
  const value = hasOtherDefaults ? undefined : usual;
  const [more = [], note = ''] = IN_PYTHON[name] ?? [];
  const all = [
    ...types.filter((type) => type !== 'integer' || !types.includes('number')).map((type) => TYPES[type]),
    ...(words.length > 0 ? [`Literal[${words.map((word) => literal(snakeCase(word))).join(', ')}]`] : []),
    ...more,
    ...(value === undefined ? ['None'] : []),
  ];
  const usually = hasOtherDefaults ? `None stands for ${literal(usual)}, unless other options ask for another.` : '';
  const text = [sentence(help), sentence(`takes ${expects}`), usually, note].filter(Boolean).join(' ');
  return { name: pythonName(name), type: all.join(' | '), value: literal(value), text };
}

const VERBOSE: Parameter = {
  name: 'verbose',
  type: 'bool | Callable[[Progress], object]',
  value: 'False',
  text: 'True shows the progress of a fit on standard error. A function is called with each step.',
};

function wrapped(text: string, indent: string): string {
  const lines =
    text.replaceAll('\\', '\\\\').match(new RegExp(`\\S.{0,${WIDTH - indent.length - 1}}(?= |$)`, 'g')) ?? [];
  return lines.map((line) => indent + line).join('\n');
}

function estimator({ name, summary, tags, takesAnyNumbers, options }: AlgorithmEntry): string {
  const rank = (option: OptionEntry): number => (option.name === FIRST ? 0 : option.isCommon ? 2 : 1);
  const kept = options
    .filter((option) => !(tags.findsClusters && option.isCommon && OF_A_COUNT.includes(option.name)))
    .sort((a, b) => rank(a) - rank(b));
  const parameters = [...kept.map(parameterOf), VERBOSE];
  const signature = parameters.map((own) => `${own.name}: ${own.type} = ${own.value}`);
  signature.splice(Number(kept[0].name === FIRST), 0, '*');
  const documented = parameters.map(
    (own) => `    ${own.name} : ${own.type}, default=${own.value}\n${wrapped(own.text, ' '.repeat(8))}`,
  );
  return `class ${className(name)}(Estimator):
    """${sentence(summary)}

    This is the algorithm \`\`${name}\`\`. \`\`softmeans.Estimator\`\` describes its methods and attributes.

    Parameters
    ----------
${documented.join('\n')}
    """

    _algorithm = "${name}"
    _takes_categories = ${literal(tags.input === 'categories')}
    _takes_any_numbers = ${literal(takesAnyNumbers)}
    _options = (${kept.map((option) => literal(option.name)).join(', ')})

    def __init__(
        self,
${signature.map((line) => `        ${line},`).join('\n')}
    ) -> None:
${parameters.map((own) => `        self.${own.name} = ${own.name}`).join('\n')}
`;
}

export function estimatorsModule(algorithms: readonly AlgorithmEntry[]): string {
  return `"""An estimator for each algorithm. \`npm run build:python\` makes this file from the engine's catalog."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from os import PathLike
from typing import Literal

from numpy.random import RandomState
from numpy.typing import ArrayLike

from ._estimator import Estimator
from ._progress import Progress

__all__ = [${algorithms.map(({ name }) => literal(className(name))).join(', ')}]


${algorithms.map(estimator).join('\n\n')}`;
}
