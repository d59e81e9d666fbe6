/** The Point Cloud Library's format: as text, binary, or compressed by LZF. */
import { damaged } from '../../../errors.js';
import { type ByteSource, memoryBytes, slice, viewOf } from '../../bytes.js';
import { checkBlock } from '../../limits.js';
import type { Table } from '../../table.js';
import type { TextSource } from '../../text.js';
import { afterLines, binaryCloud, bytesOf, type Cloud, headerLines, textCloud, tooShort } from './cloud.js';

/** The most bytes that LZF makes of one: three stand for 264. */
const MOST_PACKED = 88;

/** Unpacks LZF, or gives null unless that makes just `size` bytes. */
function unpack(packed: Uint8Array, size: number): Uint8Array | null {
  const bytes = new Uint8Array(size);
  let from = 0;
  let to = 0;
  while (from < packed.length && to <= size) {
    const control = packed[from++];
    if (control < 32) {
      for (let left = control + 1; left > 0; left--) bytes[to++] = packed[from++];
      continue;
    }
    const length = 2 + (control >> 5) + (control >> 5 === 7 ? packed[from++] : 0);
    const back = 1 + ((control & 31) << 8) + packed[from++];
    if (!(back <= to)) return null;
    for (const end = to + length; to < end; to++) bytes[to] = bytes[to - back];
  }
  return from === packed.length && to === size ? bytes : null;
}

export async function openPcd(bytes: ByteSource, text: TextSource): Promise<Table> {
  const { name } = bytes;
  const data = /^[ \t]*data[ \t,;]+\w+/im.exec(text.sample);
  if (!data) throw damaged(name, 'PCD', 'its header has no line DATA');
  const lines = headerLines(text.sample.slice(0, data.index + data[0].length));
  const entry = (wanted: string): string[] => lines.find(([key]) => key === wanted)?.slice(1) ?? [];
  const fields = [...entry('fields'), ...entry('columns')].filter(Boolean).map((field, at) => ({
    name: field,
    type: `${entry('type')[at] ?? 'f'}${entry('size')[at] ?? 4}`,
    count: Number(entry('count')[at] ?? 1),
  }));
  const points = Number(entry('points')[0] ?? Number(entry('width')[0]) * Number(entry('height')[0] ?? 1));
  const cloud: Cloud = { name, format: 'PCD', points, fields };
  const [layout] = entry('data');
  if (layout === 'ascii') return textCloud(cloud, text, bytes.size, lines.length + 1);
  const start = await afterLines(bytes, lines.length);
  if (layout === 'binary') return binaryCloud(cloud, bytes, start, {});
  if (layout !== 'binary_compressed') throw damaged(name, 'PCD', `its DATA is ${layout}`);

  if (bytes.size < start + 8) throw tooShort(cloud, 0);
  const sizes = viewOf(await slice(bytes, start, start + 8));
  const packed = sizes.getUint32(0, true);
  const size = sizes.getUint32(4, true);
  // Padding is not stored.
  cloud.fields = fields.filter((field) => field.name !== '_');
  if (start + 8 + packed > bytes.size || size > MOST_PACKED * packed)
    throw damaged(name, 'PCD', 'its compressed points are cut short');
  if (points * bytesOf(cloud.fields) > size) throw tooShort(cloud, size / bytesOf(cloud.fields));
  checkBlock(name, size);
  const unpacked = unpack(await slice(bytes, start + 8, start + 8 + packed), size);
  if (!unpacked) throw damaged(name, 'PCD', 'its points cannot be unpacked');
  return binaryCloud(cloud, memoryBytes(name, unpacked), 0, { byField: true });
}
