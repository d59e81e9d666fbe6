import jpeg from 'jpeg-js';
import { InputError } from '../errors.js';
import { checkSize, type Image, MAX_PIXELS } from './image.js';
import { orientationOf, upright } from './orientation.js';

/** Another decoder. It gives null for a file that it does not take. */
export type JpegDecoder = (bytes: Uint8Array) => Promise<Image | null>;

const APP0 = 0xe0;
const APP1 = 0xe1;
const APP14 = 0xee;
const SCAN = 0xda;
/** The frames that are read: baseline, extended and progressive. */
const FRAMES = [0xc0, 0xc1, 0xc2];
const OTHER_FRAMES = [0xc3, 0xc5, 0xc6, 0xc7, 0xc9, 0xca, 0xcb, 0xcd, 0xce, 0xcf];

/** The segments of a JPEG file before its pixels. */
function* segmentsOf(bytes: Uint8Array): Iterable<[number, Uint8Array]> {
  for (let at = 2; at + 4 <= bytes.length && bytes[at] === 0xff && bytes[at + 1] !== SCAN; ) {
    const end = bytes[at + 1] === 0xff ? at + 1 : at + 2 + 256 * bytes[at + 2] + bytes[at + 3];
    yield [bytes[at + 1], bytes.subarray(at + 4, end)];
    at = end;
  }
}

/** The pixels from which on `forLarge` is tried first. */
const LARGE_PIXELS = 2 ** 21;

export async function decodeJpeg(bytes: Uint8Array, name: string, forLarge?: JpegDecoder): Promise<Image> {
  let orientation = 1;
  let pixels = 0;
  let channels = 0;
  /** Whether three channels are YCbCr, as the markers say it, and as the names of the channels do. */
  let byMarker: boolean | undefined;
  let byNames = true;
  for (const [marker, body] of segmentsOf(bytes)) {
    if (marker === APP1 && String.fromCharCode(...body.subarray(0, 4)) === 'Exif')
      orientation = orientationOf(body.subarray(6));
    if (marker === APP0) byMarker ??= true;
    if (marker === APP14 && String.fromCharCode(...body.subarray(0, 5)) === 'Adobe') byMarker = body[11] !== 0;
    if (OTHER_FRAMES.includes(marker) || (FRAMES.includes(marker) && body[0] === 12)) {
      throw new InputError(
        'unsupported-format',
        `${name} is a lossless, arithmetic or 12-bit JPEG, which cannot be read. Save it as PNG.`,
      );
    }
    if (!FRAMES.includes(marker) || body.length < 5) continue;
    const width = 256 * body[3] + body[4];
    const height = 256 * body[1] + body[2];
    checkSize(name, width, height);
    pixels = width * height;
    channels = body[5];
    byNames = String.fromCharCode(body[6], body[9], body[12]) !== 'RGB';
  }
  const large = pixels >= LARGE_PIXELS && (await forLarge?.(bytes));
  if (large) return upright(large, orientation);
  const limits = { maxResolutionInMP: MAX_PIXELS / 1e6, maxMemoryUsageInMB: 2048 };
  const { width, height, data } = jpeg.decode(bytes, {
    useTArray: true,
    formatAsRGBA: false,
    ...limits,
    ...(channels === 3 && { colorTransform: byMarker ?? byNames }),
  });
  if (!(width * height > 0)) throw new RangeError('it has no pixels');
  return upright({ width, height, data }, orientation);
}
