import { COMMON_OPTIONS } from '../fitting/options.js';
import { type OptionSpec, type OptionSpecs, oneOf, SWITCH, wholeNumber } from '../option-spec.js';

/** How to read a text file, where it is not to be worked out. */
export interface FileOptions {
  /** What parts the cells: one character, `'tab'`, or `'space'` for runs of spaces. */
  delimiter?: string;
  decimal?: '.' | ',';
  /** The text's encoding: a name such as `'windows-1251'`. */
  encoding?: string;
  /** Whether the first row names the columns. */
  header?: boolean;
  /** The number of lines to skip at the top of the file. */
  skipRows?: number;
}

export interface ReadOptions extends FileOptions {
  /** The columns to use. Default: all that hold numbers, but for dates and IDs. */
  features?: readonly string[];
  ignore?: readonly string[];
  /** The column with each row's weight. */
  weights?: string;
  /** The column with each row's known class. */
  truth?: string;
  /** Reads every column as categories, for `fuzzyKmodes` and `fkmawcw`. */
  categorical?: boolean;
  /** The most memory to use. Parsed rows past a quarter of this are kept in a temporary file. */
  memoryLimit?: number | string;
}

const isText = (value: unknown): boolean => typeof value === 'string';

export const FILE_OPTIONS: OptionSpecs<FileOptions> = {
  delimiter: {
    help: 'what parts the cells',
    expects: "one character, 'tab' or 'space'",
    accepts: (value) => isText(value) && /^([^"\r\n\d]|tab|space|\\t)$/.test(value as string),
  },
  decimal: { help: 'the decimal mark', ...oneOf('.', ',') },
  encoding: { help: "the text's encoding", expects: "a name such as 'windows-1251'", accepts: isText },
  header: { help: 'the first row names the columns', ...SWITCH },
  skipRows: { help: 'lines to skip at the top', ...wholeNumber(0) },
};

const column: OptionSpec = { help: 'a column', expects: "a column's name", accepts: isText };

export const READ_OPTIONS: OptionSpecs<ReadOptions> = {
  ...FILE_OPTIONS,
  features: COMMON_OPTIONS.features,
  ignore: {
    help: 'columns to leave out',
    expects: 'a list of column names',
    accepts: (value) => Array.isArray(value) && value.every(isText),
  },
  weights: column,
  truth: column,
  categorical: { help: 'read every column as categories', ...SWITCH },
  memoryLimit: COMMON_OPTIONS.memoryLimit,
};
