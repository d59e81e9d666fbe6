/**
 * The text of an error or a warning, with the options and rows that it names marked. A program gets it in the library's
 * words. The command line words the same marks as flags, and as lines of a file.
 */

/** A part of a message that an interface may word its own way. Without `option` or `row`, it is for programs only. */
export interface Mention {
  /** The library's words. */
  text: string;
  option?: string;
  /** A value that the reader is told to give the option. */
  setTo?: string | number | boolean | readonly (number | string)[];
  row?: number;
}

export type Phrase = readonly (string | Mention)[];

/** The tag of a template whose values may be mentions, other phrases, or anything that can be made a string. */
export function phrase(
  texts: TemplateStringsArray,
  ...values: (Mention | Phrase | string | number | undefined)[]
): Phrase {
  return texts.flatMap((text, at) => {
    const value = at < values.length ? values[at] : [];
    return [text, typeof value === 'object' ? value : String(value)].flat();
  });
}

/** An option by its name alone: "clusters". */
export function optionName(option: string): Mention {
  return { text: option, option };
}

/** An option within a sentence: "the option clusters". */
export function theOption(option: string): Mention {
  return { text: `the option ${option}`, option };
}

/** An option with a value to give it: "missing: 'skip'". */
export function setting(option: string, setTo: NonNullable<Mention['setTo']>): Mention {
  return { text: `${option}: ${typeof setTo === 'string' ? `'${setTo}'` : JSON.stringify(setTo)}`, option, setTo };
}

/** The advice to leave some columns out. The command line has a flag for that, and a fit has the list of the others. */
export function leavingOut(columns: readonly (string | number)[]): Phrase {
  return [
    'leave ',
    columns.length > 1 ? 'them' : 'it',
    ' out with ',
    { text: 'the option features', option: 'ignore', setTo: columns },
  ];
}

/** The most rows that a message names. */
export const MOST_NAMED_ROWS = 5;

/** A row at the start of a sentence: "Row 5". */
export function rowName(row: number): Mention {
  return { text: `Row ${row}`, row };
}

/** A phrase as a string. `word` gives the words for each mention. */
export function render(parts: Phrase, word: (mention: Mention) => string = ({ text }) => text): string {
  return parts.map((part) => (typeof part === 'string' ? part : word(part))).join('');
}
