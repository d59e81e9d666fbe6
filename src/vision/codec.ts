/** Files to pixels and back. The codecs load on demand. */

import { damaged, InputError } from '../errors.js';
import { show } from '../text.js';
import type { Image } from './image.js';
import type { JpegDecoder } from './jpeg.js';

const loadJpeg = (): Promise<typeof import('./jpeg.js')> => import('./jpeg.js');
const loadPng = (): Promise<typeof import('./png.js')> => import('./png.js');

/** The format of a picture, by its first four bytes, or null. */
export function imageFormatOf([first, second, third, fourth]: Uint8Array): 'PNG' | 'JPEG' | null {
  if (first === 0x89 && String.fromCharCode(second, third, fourth) === 'PNG') return 'PNG';
  return first === 0xff && second === 0xd8 && third === 0xff ? 'JPEG' : null;
}

/** The pixels of a PNG or JPEG file, upright. `name` is what errors call it. */
export async function decodeImage(file: Uint8Array | ArrayBuffer, name: string = 'The image'): Promise<Image> {
  const bytes = file instanceof ArrayBuffer ? new Uint8Array(file) : file;
  if (!(bytes instanceof Uint8Array))
    throw new InputError('invalid-image', `decodeImage got ${show(file)}. Pass the bytes of a file.`);
  return decodeBytes(bytes, name);
}

export async function decodeBytes(bytes: Uint8Array, name: string, forLargeJpeg?: JpegDecoder): Promise<Image> {
  const format = imageFormatOf(bytes);
  if (!format) {
    throw new InputError(
      'unsupported-format',
      bytes.length > 0 ? `${name} is neither PNG nor JPEG. Save it as one of those.` : `${name} is empty.`,
    );
  }
  const decode = format === 'PNG' ? (await loadPng()).decodePng : (await loadJpeg()).decodeJpeg;
  try {
    return await decode(bytes, name, forLargeJpeg);
  } catch (error) {
    throw damaged(name, format, error);
  }
}

/** The bytes of a PNG file. */
export async function encodePng(image: Image): Promise<Uint8Array> {
  const { toPng } = await loadPng();
  return toPng(image);
}

/** The bytes of a PNG file, for an image whose values are places in a palette of up to 256 opaque colors. */
export async function encodeIndexedPng(image: Image, palette: number[][]): Promise<Uint8Array> {
  const { toIndexedPng } = await loadPng();
  return toIndexedPng(image, palette);
}
