import { open, stat } from 'node:fs/promises';
import { InputError, optionError } from '../errors.js';
import { phrase, setting } from '../phrase.js';
import { decodeBytes, imageFormatOf } from '../vision/codec.js';
import type { Image } from '../vision/image.js';
import { type ByteSource, leadOf, slice } from './bytes.js';
import { overLimit } from './limits.js';
import type { RasterFile } from './raster-file.js';
import { openBytes } from './reading/file-bytes.js';

const loadTiff = (): Promise<typeof import('./formats/tiff/tiff.js')> => import('./formats/tiff/tiff.js');
const loadTiffWriter = (): Promise<typeof import('./formats/tiff/writer.js')> => import('./formats/tiff/writer.js');

const MAX_IMAGE_BYTES = 2 ** 29;
const TIFF = /^(II[*+]\0|MM\0[*+])/;

/**
 * Whether a file is a picture, by its name, or else by its first bytes. Standard input and pipes, which cannot be read
 * twice, are not.
 */
export async function isImageFile(path: string): Promise<boolean> {
  if (/\.(png|jpe?g|gif|webp|bmp|tiff?|heic|avif)$/i.test(path)) return true;
  const file = (await stat(path).catch(() => null))?.isFile() ? await open(path).catch(() => null) : null;
  const start = await file?.read(Buffer.alloc(4), 0, 4, 0).finally(() => file.close());
  return start !== undefined && (imageFormatOf(start.buffer) !== null || TIFF.test(start.buffer.toString('latin1')));
}

async function decodeFile(bytes: ByteSource): Promise<Image> {
  if (bytes.size > MAX_IMAGE_BYTES)
    throw overLimit(bytes.name, 'is larger than the limit of 512 MB for a picture', 'Scale it down');
  const forLargeJpeg = async (file: Uint8Array): Promise<Image | null> => {
    const { decodeLargeJpeg } = await import('./formats/images/large-jpeg.js');
    return decodeLargeJpeg(file);
  };
  return decodeBytes(await slice(bytes, 0, bytes.size), bytes.name, forLargeJpeg);
}

/** Reads and decodes a picture. `-` is standard input. */
export async function readImage(path: string): Promise<Image> {
  const bytes = await openBytes(path, MAX_IMAGE_BYTES);
  try {
    if (!TIFF.test(await leadOf(bytes))) return await decodeFile(bytes);
    const { openTiff } = await loadTiff();
    const tiff = await openTiff(bytes, false);
    return await tiff.image();
  } finally {
    bytes.close();
  }
}

/** How a raster is read: as its file suggests, with its last axis or its pages as bands, or as a mask. */
type Purpose = 'plain' | 'bands' | 'mask';

function pictureFile(source: Image): RasterFile {
  const { width, height } = source;
  const grid = { width, height, depth: 1 };
  return { source, grid, shape: [height, width], byColumn: false, format: 'PNG', encoders: {}, warnings: [] };
}

async function tiffFile(bytes: ByteSource, purpose: Purpose): Promise<RasterFile> {
  const { openTiff } = await loadTiff();
  const { tiffPieces } = await loadTiffWriter();
  const { stored, bands, isPicture, image, georeference, warnings } = await openTiff(bytes, purpose === 'bands');
  if (isPicture && purpose === 'plain') return { ...pictureFile(await image()), warnings };
  const { width, height, depth } = bands;
  return {
    source: purpose === 'mask' && stored.names.length === 1 ? stored : bands,
    grid: bands,
    shape: depth > 1 ? [depth, height, width] : [height, width],
    byColumn: false,
    format: 'TIFF',
    encoders: { TIFF: (values) => tiffPieces(bands, values, georeference) },
    warnings,
  };
}

async function rasterIn(bytes: ByteSource, purpose: Purpose): Promise<RasterFile> {
  if (TIFF.test(await leadOf(bytes))) return tiffFile(bytes, purpose);
  if (bytes.size === 0 || imageFormatOf(await slice(bytes, 0, Math.min(4, bytes.size)))) {
    if (purpose !== 'bands') return pictureFile(await decodeFile(bytes));
    const remedy = phrase`To cluster a picture's own values, pass ${setting('space', 'native')} in its place`;
    throw optionError('bands', true, phrase`is for .npy and TIFF. ${remedy}.`);
  }
  const { readVolume } = await import('./volume.js');
  const volume = await readVolume(bytes, purpose === 'bands');
  if (volume) return volume;
  throw new InputError(
    'unsupported-format',
    `${bytes.name} is neither PNG nor JPEG nor TIFF, nor a volume in one NIfTI or .npy file. Save it as one of those.`,
  );
}

/** Has a picture, a volume or bands open while `use` runs, whichever the file holds. */
export async function withRaster<Result>(
  path: string,
  purpose: Purpose,
  use: (file: RasterFile) => Promise<Result>,
): Promise<Result> {
  const bytes = await openBytes(path, MAX_IMAGE_BYTES);
  try {
    return await use(await rasterIn(bytes, purpose));
  } finally {
    bytes.close();
  }
}
