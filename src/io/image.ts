import { open, stat } from 'node:fs/promises';
import { InputError } from '../errors.js';
import { decodeBytes, imageFormatOf } from '../vision/codec.js';
import type { Image } from '../vision/image.js';
import { type ByteSource, slice } from './bytes.js';
import { overLimit } from './limits.js';
import { openBytes } from './reading/file-bytes.js';
import type { VolumeFile } from './volume.js';

const MAX_IMAGE_BYTES = 2 ** 29;

/**
 * Whether a file is a picture, by its name, or else by its first bytes. Standard input and pipes, which cannot be read
 * twice, are not.
 */
export async function isImageFile(path: string): Promise<boolean> {
  if (/\.(png|jpe?g|gif|webp|bmp|tiff?|heic|avif)$/i.test(path)) return true;
  const file = (await stat(path).catch(() => null))?.isFile() ? await open(path).catch(() => null) : null;
  const start = await file?.read(Buffer.alloc(4), 0, 4, 0).finally(() => file.close());
  return start !== undefined && imageFormatOf(start.buffer) !== null;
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
  return decodeFile(bytes).finally(bytes.close);
}

/** Reads a picture or a volume, whichever the file holds. */
export async function readRaster(path: string): Promise<Image | VolumeFile> {
  const bytes = await openBytes(path, MAX_IMAGE_BYTES);
  try {
    const isPicture = imageFormatOf(await slice(bytes, 0, Math.min(4, bytes.size))) !== null;
    if (isPicture || bytes.size === 0) return await decodeFile(bytes);
    const { readVolume } = await import('./volume.js');
    const volume = await readVolume(bytes);
    if (volume) return volume;
    throw new InputError(
      'unsupported-format',
      `${bytes.name} is neither PNG nor JPEG, nor a volume in one NIfTI or .npy file. Save it as one of those.`,
    );
  } finally {
    bytes.close();
  }
}
