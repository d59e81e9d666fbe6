/** The words of a text, in any language. */

/** What no word goes across. The segmenter takes long over a long text, so it gets the runs between these. */
const BREAKS = /[\s!?;()[\]{}"。、，！？；「」]+/u;
const MOST_KNOWN_RUNS = 2 ** 18;

/** Gives the function that lists a text's words, in lower case. A word has at least one letter. */
export function wordSplitter(): (text: string) => string[] {
  // One locale for all machines, so that a model's words are found again wherever it is opened.
  const segmenter = new Intl.Segmenter('en', { granularity: 'word' });
  const known = new Map<string, string[]>();
  function split(run: string): string[] {
    const words =
      known.get(run) ??
      Array.from(segmenter.segment(run), ({ segment }) => segment).filter((own) => /\p{L}/u.test(own));
    if (known.size < MOST_KNOWN_RUNS) known.set(run, words);
    return words;
  }
  return (text) => text.normalize('NFKC').toLowerCase().replaceAll('’', "'").split(BREAKS).flatMap(split);
}
