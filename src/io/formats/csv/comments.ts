/** The comments that `numpy.savetxt` writes around a table of numbers. The last one above it may name the columns. */
import { isPlainNumber } from '../../cell.js';
import type { TextSource } from '../../text.js';
import { wholeLines } from './csv.js';

const SEPARATOR = /\s*[,;\t|]\s*| +/;

/** The text with its comments emptied, so that every line keeps its number. Other text is given back as it is. */
export function withoutComments(text: TextSource): TextSource {
  if (!/^#/m.test(text.sample)) return text;
  const lines = text.sample.split('\n');
  const start = lines.findIndex((line) => line.trim() !== '' && line[0] !== '#');
  const firstRow = lines[start]?.trim() ?? '';
  const cells = firstRow.split(SEPARATOR);
  const last = lines.slice(0, Math.max(0, start)).findLastIndex((line) => line[0] === '#');
  const separator = SEPARATOR.exec(firstRow)?.[0] ?? ',';
  // A lone # is the name of a column.
  const isHeader = last >= 0 && /^#"?\s*[,;\t|]/.test(lines[last]);
  if (isHeader || !cells.every((cell) => isPlainNumber(cell) || /^([+-]?(nan|inf))?$/i.test(cell))) return text;
  const comment = lines[last]?.replace(/^#+/, '').trim() ?? '';
  const splits = [comment.split(/\s*[,;\t|]\s*/), comment.split(/\s+/), ['#', ...comment.split(/\s+/)]];
  const names = comment === '' ? undefined : splits.find(({ length }) => length === cells.length);
  const quote = (name: string): string => (separator.trim() === '' && /^[^"]* /.test(name) ? `"${name}"` : name);
  const header = names?.map(quote).join(separator) ?? '';
  const top = `${'\n'.repeat(Math.max(0, last))}${last < 0 ? '' : `${header}\n`}`;
  const empty = (rest: string): string =>
    rest.includes('#') ? rest.replace(/^#(?!N\/A|[A-Z/0]+[!?]).*$/gm, '') : rest;
  async function* pieces(): AsyncIterable<string> {
    yield top;
    for await (const rest of wholeLines(text, last + 2)) yield empty(rest);
  }
  return { ...text, sample: top + empty(lines.slice(last + 1).join('\n')), pieces, plain: undefined };
}
