/** TIFF and GeoTIFF as bands, or as a picture. */

import { missingTest } from '../../../data/transforms/missing-values.js';
import { damaged, InputError, type Warning, warning } from '../../../errors.js';
import { phrase, setting } from '../../../phrase.js';
import { count } from '../../../text.js';
import { checkSize, type Image, MAX_PIXELS } from '../../../vision/image.js';
import { type Bands, bandNames, select, stripsOf } from '../../../vision/segmentation/bands/bands.js';
import type { ByteSource } from '../../bytes.js';
import { checkVoxels } from '../../limits.js';
import { BlockReader } from './blocks.js';
import { checkPage, type Page, readPages } from './pages.js';
import { hasAxes, imagesOf, isImageJ, namesOf, type Stack, stackOf } from './stack.js';
import { PHOTOMETRIC, TAGS } from './tags.js';
import { type Field, georeferenceOf } from './writer.js';

export interface Tiff {
  /** The numbers as they are stored, with NaN where the file has no data. */
  stored: Bands;
  /** What is clustered: colors in place of a palette's numbers, and no band of alpha. */
  bands: Bands;
  /** Whether it is an ordinary color picture, which is not placed on a map. */
  isPicture: boolean;
  /** The pixels, if they are of a kind that a picture has. */
  image(): Promise<Image>;
  georeference: Field[];
  warnings: Warning[];
}

/** The least share of pixels that a band of alpha has either clear or opaque, and the rows that are probed for it. */
const ALPHA = { share: 0.9, rows: 16 };

function storedBands(bytes: ByteSource, stack: Stack, mask: Page | undefined): Bands {
  const [[first]] = stack;
  const { width, height, samples } = first;
  const stride = stack[0].length * samples;
  const reader = new BlockReader(bytes);
  const noData = first.text(TAGS.noData).trim();
  const isNoData = missingTest([noData]);
  const fill = noData ? Number.NaN : 0;
  async function read(firstRow: number, rows: number): Promise<Float32Array> {
    const values = new Float32Array(rows * width * stride);
    reader.turn();
    for (let top = firstRow - (firstRow % height); top < firstRow + rows; top += height) {
      const from = Math.max(firstRow, top);
      const end = Math.min(firstRow + rows - top, height);
      const rest = values.subarray((from - firstRow) * width * stride);
      for (const [at, page] of stack[top / height].entries())
        await reader.read(page, from - top, end, { values: rest, stride, first: at * samples }, fill);
    }
    for (let at = 0; isNoData && at < values.length; at++) if (isNoData(values[at])) values[at] = Number.NaN;
    if (!mask) return values;
    const kept = new Float32Array(rows * width);
    await reader.read(mask, firstRow, firstRow + rows, { values: kept, stride: 1, first: 0 }, 0);
    return blankWhereZero(values, stride, (pixel) => kept[pixel]);
  }
  return {
    width,
    height,
    depth: stack.length,
    names: namesOf(first, stride),
    read: (firstRow, rows) => read(firstRow, rows).catch((error) => Promise.reject(damaged(bytes.name, 'TIFF', error))),
  };
}

function blankWhereZero(values: Float32Array, stride: number, keyOf: (pixel: number) => number): Float32Array {
  for (let at = 0; at < values.length; at += stride)
    if (keyOf(at / stride) === 0) values.fill(Number.NaN, at, at + stride);
  return values;
}

function withPalette(stored: Bands, table: readonly number[]): Bands {
  const size = table.length / 3;
  return {
    ...stored,
    names: bandNames(3),
    async read(firstRow: number, rows: number): Promise<Float32Array> {
      const places = await stored.read(firstRow, rows);
      return new Float32Array(3 * places.length).map((_, at) =>
        Math.floor(table[(at % 3) * size + places[Math.floor(at / 3)]] / 256),
      );
    },
  };
}

/** The bands before the last, where that is not 0. */
function withoutAlpha(stored: Bands): Bands {
  const { length } = stored.names;
  async function read(firstRow: number, rows: number): Promise<Float32Array> {
    const values = await stored.read(firstRow, rows);
    return blankWhereZero(values, length, (pixel) => values[(pixel + 1) * length - 1]);
  }
  return select({ ...stored, read }, { features: stored.names.slice(0, -1), missingValues: [], mask: undefined });
}

/** Whether the last band looks like alpha. Writers declare any fourth band of bytes so, be it near infrared. */
async function looksLikeAlpha({ height, names, read }: Bands, opaque: number): Promise<boolean> {
  let extreme = 0;
  let seen = 0;
  for (let probe = 0; probe < ALPHA.rows; probe++) {
    const values = await read(Math.floor(((probe + 0.5) * height) / ALPHA.rows), 1);
    const own = values.filter((value, at) => (at + 1) % names.length === 0 && !Number.isNaN(value));
    extreme += own.filter((value) => value === 0 || value === opaque).length;
    seen += own.length;
  }
  return extreme >= ALPHA.share * seen;
}

/** The pixels of one or three bands of whole numbers. One without data is transparent. */
async function imageOf(
  name: string,
  bands: Bands,
  { type, bits, photometric }: Page,
  hasGaps: boolean,
): Promise<Image> {
  const { width, height, depth } = bands;
  const colors = bands.names.length;
  if (depth > 1 || (colors !== 1 && colors !== 3) || !['u1', 'u2'].includes(type))
    throw new InputError(
      'unsupported-format',
      `${name} is no picture: that has one page, of one band or three, with whole numbers of up to 16 bits.`,
    );
  checkSize(name, width, height);
  const channels = colors + Number(hasGaps);
  const isDeep = type === 'u2' && photometric !== PHOTOMETRIC.palette;
  const data = new (isDeep ? Uint16Array : Uint8Array)(width * height * channels);
  const top = isDeep ? 65535 : 255;
  const factor = bits < 8 && photometric !== PHOTOMETRIC.palette ? top / (2 ** bits - 1) : 1;
  const isInverted = photometric === PHOTOMETRIC.whiteIsZero;
  for (const { first, end } of stripsOf(bands, colors)) {
    const values = await bands.read(first, end - first);
    for (let at = 0, place = first * width * channels; at < values.length; at += colors, place += channels) {
      for (let j = 0; j < colors; j++)
        data[place + j] = isInverted ? top - factor * values[at + j] : factor * values[at + j];
      if (hasGaps && !Number.isNaN(values[at])) data[place + colors] = top;
    }
  }
  return { width, height, data };
}

async function open(bytes: ByteSource, pagesAreBands: boolean): Promise<Tiff> {
  const { name } = bytes;
  const all = await readPages(bytes);
  const full = all.filter(({ role }) => role === 'image');
  if (full.length === 0) throw new Error('it has no image');
  const [first] = full;
  const { width, height, samples, type, photometric } = first;
  const hasItsSize = (page: Page): boolean => page.width === width && page.height === height;
  const alike = full.filter((page) => hasItsSize(page) && page.samples === samples);
  const pages = imagesOf(alike, bytes.size);
  const mask = pages.length === 1 ? all.find((page) => page.role === 'mask' && hasItsSize(page)) : undefined;
  for (const page of mask ? [...pages, mask] : pages) checkPage(bytes, page);
  const declared = stackOf(pages);
  const stack = pagesAreBands && declared[0].length === 1 ? [pages] : declared;
  checkVoxels(name, [stack.length, height, width]);

  const warnings: Warning[] = [];
  const notice = (text: Parameters<typeof warning>[1]): number => warnings.push(warning('layout', text));
  if (alike.length < full.length)
    notice(`Left out ${count(full.length - alike.length, 'page')} of ${name}, of another size than the first.`);
  if (stack.length > 1 && stack[0].length === 1 && !hasAxes(first))
    notice(
      phrase`The ${stack.length} pages of ${name}, each ${height} × ${width}, are read as the slices of a volume. If they are bands of one picture, pass ${setting('bands', true)}.`,
    );
  const stored = storedBands(bytes, stack, mask);
  const isSingle = stack[0].length === 1;
  // ImageJ keeps the colors that it shows a measurement in as a palette.
  const hasPalette = photometric === PHOTOMETRIC.palette && isSingle && samples === 1 && !isImageJ(first);
  const claimsAlpha = isSingle && samples > 1 && first.numbers(TAGS.extraSamples).at(-1) && type[0] === 'u';
  const hasAlpha = Boolean(claimsAlpha) && (await looksLikeAlpha(stored, 2 ** first.bits - 1));
  if (claimsAlpha && !hasAlpha)
    notice(
      phrase`${name} calls its last band alpha, but that holds measurements, and is clustered too. To leave it out, pass ${setting('features', stored.names.slice(0, -1))}.`,
    );
  const bands = hasPalette
    ? withPalette(stored, first.numbers(TAGS.colorMap))
    : hasAlpha
      ? withoutAlpha(stored)
      : stored;
  const georeference = georeferenceOf(first);
  const hasNoData = first.text(TAGS.noData) !== '';
  const isColor = photometric >= PHOTOMETRIC.rgb && bands.names.length === 3 && type === 'u1';
  return {
    stored,
    bands,
    isPicture: isColor && pages.length === 1 && georeference.length === 0 && !hasNoData && width * height <= MAX_PIXELS,
    image: () => imageOf(name, bands, first, hasAlpha || hasNoData || mask !== undefined),
    georeference,
    warnings,
  };
}

/** Opens a file, and refuses it if its header claims more than it holds. Its pixels are read later. */
export function openTiff(bytes: ByteSource, pagesAreBands: boolean): Promise<Tiff> {
  return open(bytes, pagesAreBands).catch((error) => Promise.reject(damaged(bytes.name, 'TIFF', error)));
}
