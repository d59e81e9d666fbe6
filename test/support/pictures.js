import { crc32, deflateSync } from 'node:zlib';

/** After the PNG specification. `rows` are the bytes of each row, and `extra` the chunks before them. */
export function png({ width, height, depth = 8, color = 0, interlace = 0 }, rows, extra = {}) {
  const word = (value) => Buffer.from(Uint32Array.of(value).buffer).reverse();
  const chunk = ([type, bytes]) => {
    const body = Buffer.concat([Buffer.from(type), Buffer.from(bytes)]);
    return Buffer.concat([word(bytes.length), body, word(crc32(body))]);
  };
  const IHDR = [...word(width), ...word(height), depth, color, 0, 0, interlace];
  const IDAT = deflateSync(Buffer.from(rows.flatMap((row) => [0, ...row])));
  return Buffer.concat([
    Buffer.from('\x89PNG\r\n\x1a\n', 'latin1'),
    ...Object.entries({ IHDR, ...extra, IDAT, IEND: [] }).map(chunk),
  ]);
}

/** The TIFF structure of an EXIF block. */
export function exif(orientation, little = false) {
  const short = (value) => (little ? [value & 255, value >> 8] : [value >> 8, value & 255]);
  const long = (value) => (little ? [...short(value), 0, 0] : [0, 0, ...short(value)]);
  return [
    ...Buffer.from(little ? 'II' : 'MM'),
    ...short(42),
    ...long(8),
    ...short(1),
    ...short(0x112),
    ...short(3),
    ...long(1),
    ...short(orientation),
    0,
    0,
    ...long(0),
  ];
}

export function drawn(width, height, pixel, Values = Uint8Array) {
  return {
    width,
    height,
    data: Values.from(
      Array.from({ length: width * height }, (_, at) => pixel(at % width, Math.floor(at / width))).flat(),
    ),
  };
}

export const disc = (inside, outside, Values) =>
  drawn(90, 70, (x, y) => (Math.hypot(x - 40, y - 33) < 20 ? inside : outside), Values);
