/** The pages of a TIFF file, from its directories. Nothing here reads a pixel. */

import { GeoTIFF } from 'geotiff';
import { InputError } from '../../../errors.js';
import { shellWord } from '../../../shell-word.js';
import { type ByteSource, slice } from '../../bytes.js';
import { checkBlock } from '../../limits.js';
import { TYPES } from '../common/number-types.js';
import { COMPRESSION, PHOTOMETRIC, TAGS } from './tags.js';

/** One image of a file. Its pixels lie in blocks, which are strips or tiles. */
export interface Page {
  width: number;
  height: number;
  /** The values of each pixel. */
  samples: number;
  bits: number;
  /** The type that holds a value, by NumPy's name. */
  type: string;
  bigEndian: boolean;
  /** Whether each sample has blocks of its own. */
  isPlanar: boolean;
  blockWidth: number;
  blockHeight: number;
  /** Where each block lies in the file, and its bytes there. A block without bytes holds no data. */
  offsets: readonly number[];
  lengths: readonly number[];
  compression: number;
  photometric: number;
  role: 'image' | 'mask' | 'overview';
  /** The numbers of a tag. There are none if the page lacks it. */
  numbers(tag: number): number[];
  text(tag: number): string;
}

/** The compressions that are read, and the most that each can shrink a block by. */
const RATIOS: Record<number, number> = {
  [COMPRESSION.none]: 1,
  [COMPRESSION.lzw]: 2800,
  [COMPRESSION.jpeg]: 2800,
  [COMPRESSION.deflate]: 1100,
  [COMPRESSION.oldDeflate]: 1100,
  [COMPRESSION.packBits]: 64,
  [COMPRESSION.zstd]: 2 ** 16,
};
const UNREAD: Record<number, string> = {
  2: 'fax',
  3: 'fax',
  4: 'fax',
  6: 'old JPEG',
  34712: 'JPEG 2000',
  34887: 'LERC',
  34925: 'LZMA',
  50001: 'WebP',
  50002: 'JPEG XL',
};
/** The kinds of number, by the tag for the sample format. */
const KINDS: Record<number, string> = { 1: 'u', 2: 'i', 3: 'f', 4: 'u' };
const SUBFILE = { reduced: 1, mask: 4 };

function unread(name: string, fault: string, flags: string = '-co COMPRESS=DEFLATE'): InputError {
  const command = `gdal_translate ${flags} ${shellWord(name)} plain.tif`;
  return new InputError('unsupported-file', `${name} ${fault}, which is not read. To convert it: ${command}`);
}

function pageOf(fieldOf: (tag: number) => unknown, bigEndian: boolean): Page {
  const numbers = (tag: number): number[] => {
    const field = fieldOf(tag) ?? [];
    return Array.from(typeof field === 'object' ? (field as ArrayLike<unknown>) : [field], Number);
  };
  const number = (tag: number, usual: number): number => numbers(tag)[0] ?? usual;
  const width = number(TAGS.width, 0);
  const height = number(TAGS.height, 0);
  const bits = number(TAGS.bitsPerSample, 1);
  const isTiled = number(TAGS.tileWidth, 0) > 0;
  const subfile = number(TAGS.subfileType, 0);
  const either = (first: number, second: number): number[] => numbers(fieldOf(first) === undefined ? second : first);
  return {
    width,
    height,
    samples: number(TAGS.samplesPerPixel, 1),
    bits,
    type: `${KINDS[number(TAGS.sampleFormat, 1)]}${2 ** Math.ceil(Math.log2(Math.ceil(bits / 8)))}`,
    bigEndian,
    isPlanar: number(TAGS.planarConfiguration, 1) === 2,
    blockWidth: isTiled ? number(TAGS.tileWidth, 0) : width,
    blockHeight: isTiled ? number(TAGS.tileHeight, 0) : Math.min(height, number(TAGS.rowsPerStrip, 0) || height),
    offsets: either(TAGS.tileOffsets, TAGS.stripOffsets),
    lengths: either(TAGS.tileByteCounts, TAGS.stripByteCounts),
    compression: number(TAGS.compression, COMPRESSION.none),
    photometric: number(TAGS.photometric, PHOTOMETRIC.grey),
    role: subfile & SUBFILE.reduced ? 'overview' : subfile & SUBFILE.mask ? 'mask' : 'image',
    numbers,
    text: (tag) => String(fieldOf(tag) ?? '').replace(/\0+$/, ''),
  };
}

/** The bytes of one row of a block, unpacked. */
export function rowBytesOf({ blockWidth, samples, isPlanar, bits }: Page): number {
  return Math.ceil((blockWidth * (isPlanar ? 1 : samples) * bits) / 8);
}

function checkKind(name: string, { compression, type, bits, photometric, numbers }: Page): void {
  if (!RATIOS[compression]) throw unread(name, `has ${UNREAD[compression] ?? compression} compression`);
  const isPacked = bits !== 8 * Number(type[1]);
  const isMixed = [TAGS.bitsPerSample, TAGS.sampleFormat].some((tag) => new Set(numbers(tag)).size > 1);
  if (!Object.hasOwn(TYPES, type) || (isPacked && (type[0] !== 'u' || bits > 16)) || isMixed)
    throw unread(name, `has a kind of number with ${bits} bits`, '-ot Float32');
  if (compression === COMPRESSION.jpeg && bits !== 8) throw unread(name, `has JPEG compression of ${bits} bits`);
  if (photometric === PHOTOMETRIC.yCbCr && compression !== COMPRESSION.jpeg) throw unread(name, 'has plain YCbCr');
  if (numbers(TAGS.fillOrder)[0] === 2) throw unread(name, 'has the bits of each byte in reverse');
}

/** Throws unless the page is of a kind that is read, and the file can hold what it claims. */
export function checkPage({ name, size }: ByteSource, page: Page): void {
  const { width, height, samples, isPlanar, blockWidth, blockHeight, offsets, lengths, compression } = page;
  const claim = `${width} × ${height} × ${samples} values`;
  if (!(Math.min(width, height, samples, blockWidth, blockHeight) > 0)) throw new Error(`it claims ${claim}`);
  checkKind(name, page);
  const across = Math.ceil(width / blockWidth);
  const down = Math.ceil(height / blockHeight);
  const blocks = across * down * (isPlanar ? samples : 1);
  if (Math.min(offsets.length, lengths.length) < blocks)
    throw new Error(`its ${claim} need ${blocks} blocks, and it lists ${Math.min(offsets.length, lengths.length)}`);
  for (let block = 0; block < blocks; block++) {
    if (lengths[block] === 0) continue;
    const end = offsets[block] + lengths[block];
    if (!(end <= size)) throw new Error(`it has ${size} bytes, and its ${claim} need ${end} or more`);
    const rows = Math.min(blockHeight, height - (Math.floor(block / across) % down) * blockHeight);
    if (rows * rowBytesOf(page) > RATIOS[compression] * lengths[block])
      throw new Error(`a block of ${lengths[block]} bytes cannot hold its part of ${claim}`);
  }
  if (compression !== COMPRESSION.none) checkBlock(name, blockHeight * rowBytesOf(page));
}

export async function readPages(bytes: ByteSource): Promise<Page[]> {
  const source = {
    fetch: (ranges: { offset: number; length: number }[]): Promise<ArrayBuffer[]> =>
      Promise.all(
        ranges.map(async ({ offset, length }) => {
          const part = await slice(bytes, offset, Math.min(bytes.size, offset + length));
          return part.buffer;
        }),
      ),
  };
  const tiff = await GeoTIFF.fromSource(source as Parameters<typeof GeoTIFF.fromSource>[0]);
  // The lists that the library reads later come in the wrong byte order from a big-endian file.
  tiff.parser.eager = true;
  const pages: Page[] = [];
  const seen = new Set<number>();
  for (let offset = tiff.firstIFDOffset; offset !== 0 && !seen.has(offset); ) {
    seen.add(offset);
    const directory = await tiff.parser.parseFileDirectoryAt(offset);
    pages.push(pageOf((tag) => directory.actualizedFields.get(tag), !tiff.littleEndian));
    offset = directory.nextIFDByteOffset;
  }
  return pages;
}
