import { type DecodedPng, decode, encode } from 'fast-png';
import { InputError } from '../errors.js';
import { checkSize, type Image, layoutOf, valuesLike } from './image.js';
import { orientationOf, upright } from './orientation.js';

/** The most bytes that deflate packs into one. */
const MOST_PACKED = 1040;

function* chunksOf(bytes: Uint8Array): Iterable<[string, Uint8Array]> {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let at = 8; at + 8 <= bytes.length; at += 12 + view.getUint32(at)) {
    yield [String.fromCharCode(...bytes.subarray(at + 4, at + 8)), bytes.subarray(at + 8, at + 8 + view.getUint32(at))];
  }
}

/** A value for each sample, where rows pack several into a byte. */
function unpacked({ data, depth, width, height }: DecodedPng): Image['data'] {
  if (depth >= 8) return data;
  const stride = Math.ceil((width * depth) / 8);
  return new Uint8Array(width * height).map((_, at) => {
    const bit = (at % width) * depth;
    return (data[Math.floor(at / width) * stride + (bit >> 3)] >> (8 - depth - (bit & 7))) & (2 ** depth - 1);
  });
}

function fromPalette(indices: Image['data'], palette: number[][]): Uint8Array {
  const channels = palette[0].length;
  const data = new Uint8Array(indices.length * channels);
  for (let pixel = 0; pixel < indices.length; pixel++) {
    const color = palette[indices[pixel]];
    if (!color) throw new RangeError(`it uses color ${indices[pixel]} of a palette of ${palette.length}`);
    for (let channel = 0; channel < channels; channel++) data[pixel * channels + channel] = color[channel];
  }
  return data;
}

/** Gives an alpha channel to a picture that names one color as transparent. */
function keyed(image: Image, key: ArrayLike<number>): Image {
  const { channels, top } = layoutOf(image);
  const data = valuesLike(image, image.width * image.height * (channels + 1));
  for (let from = 0, to = 0; to < data.length; ) {
    let alpha = 0;
    for (let channel = 0; channel < channels; channel++) {
      if (image.data[from] !== key[channel]) alpha = top;
      data[to++] = image.data[from++];
    }
    data[to++] = alpha;
  }
  return { ...image, data };
}

export function decodePng(bytes: Uint8Array, name: string): Image {
  const chunks = [...chunksOf(bytes)];
  const header = new DataView(Uint8Array.from(chunks[0]?.[1].subarray(0, 13) ?? []).buffer);
  if (header.byteLength < 13 || !chunks.some(([type]) => type === 'IEND')) throw new RangeError('its end is missing');
  const width = header.getUint32(0);
  const height = header.getUint32(4);
  checkSize(name, width, height);
  if (header.getUint8(8) < 8 && header.getUint8(12) === 1) {
    throw new InputError(
      'unsupported-format',
      `${name} is interlaced at under 8 bits a pixel, which cannot be read. Save it without interlacing.`,
    );
  }
  if (width * height > 8 * MOST_PACKED * bytes.length) throw new RangeError('it is too short for its size');
  const png = decode(bytes, { checkCrc: true });
  const { palette, transparency, depth } = png;
  const samples = unpacked(png);
  const factor = depth < 8 ? 255 / (2 ** depth - 1) : 1;
  const stretch = (value: number): number => value * factor;
  const isIndexed = header.getUint8(9) === 3;
  const data = isIndexed ? fromPalette(samples, palette ?? [[]]) : factor > 1 ? samples.map(stretch) : samples;
  const image = transparency ? keyed({ width, height, data }, transparency.map(stretch)) : { width, height, data };
  return upright(image, orientationOf(chunks.find(([type]) => type === 'eXIf')?.[1] ?? new Uint8Array()));
}

export function toPng(image: Image): Uint8Array {
  const { channels, top } = layoutOf(image);
  const { width, height, data } = image;
  return encode({ width, height, data, channels, depth: top === 255 ? 8 : 16 });
}

export function toIndexedPng({ width, height, data }: Image, palette: number[][]): Uint8Array {
  return encode({ width, height, data, palette, channels: 1, depth: 8 });
}
