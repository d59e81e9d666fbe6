/** What a workbook says of its sheets, and what they share. */

import type { ArchiveEntry } from '../compression/zip.js';
import { type Clock, clockOf } from './dates.js';
import { type Attributes, elementsOf, isTrue, RichText, walkXml } from './xml.js';

export interface Sheet {
  name: string;
  isHidden: boolean;
  /** The part that holds its cells. A chart has none. */
  cells: ArchiveEntry | undefined;
}

const WORKBOOK = 'xl/workbook.xml';

export class Workbook {
  readonly sheets: Sheet[] = [];
  from1904: boolean = false;
  /** Whether its writer left the formulas for a spreadsheet program to calculate. */
  awaitsCalculation: boolean = false;

  private constructor(private readonly entries: readonly ArchiveEntry[]) {}

  static async open(entries: readonly ArchiveEntry[]): Promise<Workbook> {
    const workbook = new Workbook(entries);
    const parts = await workbook.related(WORKBOOK, 'worksheet');
    await walkXml(workbook.part(WORKBOOK), {
      open(element, attributes) {
        if (element === 'workbookPr') workbook.from1904 ||= isTrue(attributes().date1904);
        if (element === 'calcPr') workbook.awaitsCalculation = isTrue(attributes().fullCalcOnLoad);
        if (element !== 'sheet') return;
        const { name = '', state = 'visible', ...others } = attributes();
        const [, id] = Object.entries(others).find(([key]) => key.endsWith(':id')) ?? [];
        workbook.sheets.push({ name, isHidden: state !== 'visible', cells: parts.get(id) });
      },
    });
    return workbook;
  }

  async strings(): Promise<string[]> {
    const strings: string[] = [];
    const rich = new RichText();
    await walkXml(await this.shared('sharedStrings'), {
      open: (name) => rich.open(name),
      close: (name, text) => (name === 'si' ? strings.push(rich.take()) : rich.close(name, text)),
    });
    return strings;
  }

  /** What each style of cell shows its number as. */
  async clocks(): Promise<Clock[]> {
    const codes = new Map<number, string | undefined>();
    const clocks: Clock[] = [];
    let section = '';
    await walkXml(await this.shared('styles'), {
      open(name, attributes) {
        if (['numFmts', 'cellStyleXfs', 'cellXfs', 'dxfs'].includes(name)) section = name;
        const id = Number(attributes().numFmtId ?? 0);
        if (name === 'numFmt' && section === 'numFmts') codes.set(id, attributes().formatCode);
        if (name === 'xf' && section === 'cellXfs') clocks.push(clockOf(id, codes.get(id)));
      },
    });
    return clocks;
  }

  /** The lines of a sheet that its tables declare to hold their totals. */
  async totalLines({ path }: ArchiveEntry): Promise<number[]> {
    const tables: Attributes[] = [];
    for (const part of (await this.related(path, 'table')).values()) tables.push(...(await elementsOf(part, 'table')));
    return tables.flatMap(({ ref = '', totalsRowCount }) =>
      Number(totalsRowCount) > 0 ? Number(/\d+$/.exec(ref)) : [],
    );
  }

  private part(path: string): ArchiveEntry | undefined {
    return this.entries.find((entry) => entry.path.toLowerCase() === path.toLowerCase());
  }

  private async shared(kind: string): Promise<ArchiveEntry | undefined> {
    const [part] = (await this.related(WORKBOOK, kind)).values();
    return part ?? this.part(`xl/${kind}.xml`);
  }

  /** The parts of one kind that a part refers to, by the IDs of the references. */
  private async related(path: string, kind: string): Promise<Map<string | undefined, ArchiveEntry | undefined>> {
    const references = await elementsOf(this.part(path.replace(/[^/]*$/, '_rels/$&.rels')), 'Relationship');
    const resolve = (target: string): string => decodeURI(new URL(target, `file:///${path}`).pathname).slice(1);
    return new Map(
      references
        .filter(({ Type }) => Type?.endsWith(`/${kind}`))
        .map(({ Id, Target = '' }) => [Id, this.part(resolve(Target))]),
    );
  }
}
