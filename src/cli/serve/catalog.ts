/** The algorithms and their options as plain data, from which a client makes its own functions or classes. */

import { allAlgorithms } from '../../algorithms/registry.js';
import { variantsOf } from '../../fitting/options/released.js';
import { optionsOf } from '../../fitting/options/settings.js';
import type { Tags } from '../../model/tags.js';
import { defaultsOf, type OptionSpec } from '../../option-spec.js';

/** Values of each type. An option takes a type if it accepts any of them. */
const EXAMPLES = {
  boolean: [true],
  integer: [0, 1, 2, 8, 100, 2 ** 20],
  number: [1e-4, 0.25, 0.75, 1.5, 2.5, -2.5],
  text: ['any text', '256MB'],
  numbers: [[0.5], [8]],
  texts: [['a name']],
  matrix: [
    [
      [0, 0],
      [1, 0],
      [0, 1],
    ],
  ],
  'numbers by name': [{ name: 1 }],
};

export type ValueType = keyof typeof EXAMPLES;

export interface OptionEntry extends Pick<OptionSpec, 'help' | 'expects' | 'default'> {
  name: string;
  types: ValueType[];
  /** The words that it takes, beside values of those types. */
  words: string[];
  /** Whether other options can change its default. A client then sends it only if its user gave it. */
  hasOtherDefaults: boolean;
  isCommon: boolean;
}

export interface AlgorithmEntry {
  name: string;
  summary: string;
  tags: Tags;
  /** False if its columns have a fixed meaning, such as degrees from 0 to 1. */
  takesAnyNumbers: boolean;
  options: OptionEntry[];
}

export function catalog(): { algorithms: AlgorithmEntry[] } {
  const algorithms = allAlgorithms().map((algorithm): AlgorithmEntry => {
    const { name, summary, tags } = algorithm;
    // The option `encode` changes the default of `scale`.
    const varying = ['scale', ...variantsOf(name).map(({ option }) => option)];
    const plain = Object.entries(optionsOf(algorithm)).filter(([, { kind }]) => kind !== 'object');
    const options = plain.map(
      ([option, { help, expects, accepts, default: usual }]): OptionEntry => ({
        name: option,
        help,
        expects,
        default: usual,
        types: (Object.keys(EXAMPLES) as ValueType[]).filter((type) => EXAMPLES[type].some((own) => accepts(own))),
        words: EXAMPLES.text.some(accepts) ? [] : [...new Set(expects.match(/[\w+-]+/g))].filter(accepts),
        hasOtherDefaults: varying.includes(option),
        isCommon: !(option in algorithm.options),
      }),
    );
    const takesAnyNumbers = !algorithm.transform?.(defaultsOf(algorithm.options));
    return { name, summary, tags, takesAnyNumbers, options };
  });
  return { algorithms };
}
