/** The vertices of a PLY file, as text or in either byte order. */
import { damaged, InputError } from '../../../errors.js';
import type { ByteSource } from '../../bytes.js';
import type { Table } from '../../table.js';
import type { TextSource } from '../../text.js';
import { afterLines, binaryCloud, bytesOf, type Cloud, type Field, headerLines, textCloud } from './cloud.js';

const TYPES: Record<string, string> = {
  char: 'i1',
  uchar: 'u1',
  short: 'i2',
  ushort: 'u2',
  int: 'i4',
  uint: 'u4',
  float: 'f4',
  double: 'f8',
};

function typeOf(word: string = ''): string {
  const [, kind, bits] = /^(u|i|f)[a-z]+(\d+)$/.exec(word) ?? [];
  return kind ? `${kind}${Number(bits) / 8}` : (TYPES[word] ?? word);
}

export async function openPly(bytes: ByteSource, text: TextSource): Promise<Table> {
  const { name } = bytes;
  const end = text.sample.search(/^\s*end_header/im);
  if (end < 0) throw damaged(name, 'PLY', 'its header has no end');
  const header = text.sample.slice(0, text.sample.toLowerCase().indexOf('end_header', end));
  const lines = headerLines(header);
  const elements: { kind: string; points: number; fields: Field[] }[] = [];
  for (const [key, first, second] of lines) {
    if (key === 'element') elements.push({ kind: first, points: Number(second), fields: [] });
    if (key === 'property') elements.at(-1)?.fields.push({ name: second, type: typeOf(first), count: 1 });
  }
  const at = elements.findIndex(({ kind }) => kind === 'vertex');
  if (at < 0) throw new InputError('no-rows', `${name} has no vertices.`);
  const before = elements.slice(0, at).filter(({ points }) => points > 0);
  const cloud: Cloud = { name, format: 'PLY', ...elements[at] };
  const format = lines.find(([key]) => key === 'format')?.[1] ?? '';
  if ([cloud, ...(format === 'ascii' ? [] : before)].some(({ fields }) => fields.some(({ type }) => type === 'list')))
    throw new InputError(
      'unsupported-file',
      `${name} has lists in or before its vertices. Save it again with the vertices first.`,
    );
  if (format === 'ascii')
    return textCloud(
      cloud,
      text,
      bytes.size,
      lines.length + 1,
      before.reduce((total, { points }) => total + points, 0),
    );
  if (!/^binary_(little|big)_endian$/.test(format)) throw damaged(name, 'PLY', 'its header has no known format');
  const start = before.reduce(
    (total, { points, fields }) => total + points * bytesOf(fields),
    await afterLines(bytes, lines.length),
  );
  if (Number.isNaN(start)) throw damaged(name, 'PLY', 'a property has no known type');
  return binaryCloud(cloud, bytes, start, { little: format.includes('little') });
}
