import { open, stat } from 'node:fs/promises';
import { decodeImage, imageFormatOf } from '../vision/codec.js';
import type { Image } from '../vision/image.js';
import { slice } from './bytes.js';
import { openBytes } from './file-bytes.js';
import { overLimit } from './limits.js';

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

/** Reads and decodes a picture. `-` is standard input. */
export async function readImage(path: string): Promise<Image> {
  const bytes = await openBytes(path, MAX_IMAGE_BYTES);
  try {
    if (bytes.size > MAX_IMAGE_BYTES)
      throw overLimit(bytes.name, 'is larger than the limit of 512 MB for a picture', 'Scale it down');
    return await decodeImage(await slice(bytes, 0, bytes.size), bytes.name);
  } finally {
    bytes.close();
  }
}
