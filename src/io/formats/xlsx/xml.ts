/** Walks the XML in a workbook's archive, a piece at a time. */

import { Parser } from 'saxen';
import type { ArchiveEntry } from '../compression/zip.js';

export type Attributes = Readonly<Record<string, string | undefined>>;

/** Elements are named without their prefixes. */
interface Visitor {
  open(name: string, attributes: () => Attributes): void;
  /** `text` is what stood in the element after its last child. */
  close?(name: string, text: string): void;
}

const localName = (name: string): string => name.slice(name.indexOf(':') + 1);

/** An absent part has no elements. */
export async function walkXml(part: ArchiveEntry | undefined, { open, close }: Visitor): Promise<void> {
  if (!part) return;
  const parser = new Parser();
  let text = '';
  parser.on('openTag', (name, attributes, decode) => {
    text = '';
    open(localName(name), () => {
      const own = attributes();
      for (const key in own) if (own[key].includes('&')) own[key] = decode(own[key]);
      return own;
    });
  });
  parser.on('text', (piece, decode) => {
    text += decode(piece);
  });
  parser.on('cdata', (piece) => {
    text += piece;
  });
  parser.on('closeTag', (name) => {
    close?.(localName(name), text);
    text = '';
  });
  const decoder = new TextDecoder();
  await part.unpack((piece) => void parser.write(decoder.decode(piece, { stream: true })));
  parser.end();
}

/** The attributes of each element of one name. */
export async function elementsOf(part: ArchiveEntry | undefined, wanted: string): Promise<Attributes[]> {
  const found: Attributes[] = [];
  await walkXml(part, { open: (name, attributes) => void (name === wanted && found.push(attributes())) });
  return found;
}

export function isTrue(attribute: string | undefined): boolean {
  return attribute === '1' || attribute === 'true';
}

/** Gathers a string from its runs of text, without the reading aids that Japanese has beside them. */
export class RichText {
  private runs: string = '';
  private beforeAid: string = '';

  open(name: string): void {
    if (name === 'rPh') this.beforeAid = this.runs;
  }

  close(name: string, text: string): void {
    if (name === 't') this.runs += text;
    else if (name === 'rPh') this.runs = this.beforeAid;
  }

  take(): string {
    const { runs } = this;
    this.runs = '';
    return runs.replace(/_x([\dA-F]{4})_/g, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));
  }
}
