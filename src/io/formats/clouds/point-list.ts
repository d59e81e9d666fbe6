/** PTS and XYZ: delimited text that begins with x, y and z. A line of one whole number counts the next points. */
import { damaged, type Warning } from '../../../errors.js';
import { count } from '../../../text.js';
import type { FileOptions } from '../../options.js';
import type { Table } from '../../table.js';
import type { TextSource } from '../../text.js';
import { withoutComments } from '../csv/comments.js';
import { openCsv, wholeLines } from '../csv/csv.js';

const COUNT = /^\s*(\d+)[\s,;]*$/;
/** The start of a line whose point a scanner did not measure. */
const ORIGIN = /^\s*-?0(?:[.,]0+)?([\s,;]+)-?0(?:[.,]0+)?[\s,;]+-?0(?:[.,]0+)?(?=$|[\s;]|,(?<!\s.*))/;

export async function openPointList(text: TextSource, options: FileOptions, warnings: Warning[]): Promise<Table> {
  const { name } = text;
  // The first count may stand below a header.
  const [top = ''] = text.sample.replace(/^\s*((#|\/\/|[a-z]).*\n\s*)*/i, '').split('\n', 1);
  const isCounted = COUNT.test(top) && /\d[ \t,;]+-?[\d.]/.test(text.sample);
  const isScan = /\.pts(\.gz)?$/i.test(name);
  /** Empties a count, and marks an invalid point as missing. A header may begin with two slashes. */
  const cleaned = (line: string): string =>
    isCounted && COUNT.test(line)
      ? ''
      : (isScan ? line.replace(ORIGIN, 'nan$1nan$1nan') : line)
          .replace(/[+-]?\binf(inity)?\b/gi, 'nan')
          .replace(/^\/\//, '#');
  async function* pieces(): AsyncIterable<string> {
    let promised = 0;
    let held = 0;
    for await (const piece of wholeLines(text, 1)) {
      const lines = piece.split('\n');
      for (const line of isCounted ? lines : []) {
        const announced = COUNT.exec(line);
        if (announced) promised += Number(announced[1]);
        else if (!/^\s*($|#|\/\/|x\b)/i.test(line)) held++;
      }
      yield lines.map(cleaned).join('\n');
    }
    if (held < promised) throw damaged(name, 'PTS', `it promises ${count(promised, 'point')}, and holds ${held}`);
  }
  const table = await openCsv(
    withoutComments({ ...text, sample: text.sample.split('\n').map(cleaned).join('\n'), pieces, plain: undefined }),
    options,
    warnings,
  );
  return { ...table, coordinates: table.header ? undefined : table.columns.slice(0, 3) };
}
