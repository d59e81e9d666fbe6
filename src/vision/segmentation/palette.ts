/** The distinct colors of a picture. A fit takes each once, weighted by its cells, however many those are. */

import { InputError } from '../../errors.js';
import { median } from '../../math/vectors.js';
import { type Raster, rangeOf } from './raster.js';

export interface Palette {
  size: number;
  /** The colors in the picture's own units, as size × its color channels. */
  values: Float32Array;
  /** Each color's number of cells, and the sum of their weights. */
  counts: Uint32Array;
  weights: Float64Array;
  /** A cell's place among the colors, or −1 if it is left out. */
  placeOf(cell: number): number;
}

/** Sorts cells into bins: each gets a key below `keys`. */
interface Binning {
  keys: number;
  keyOf(cell: number): number;
  /** A channel of the one color that has a key. Absent if a bin holds several. */
  channelOf?(key: number, channel: number): number;
}

/** The last bits of an f32, which do not tell two voxels apart. Those before them are good to about four digits. */
const DROPPED_BITS = 10;
const PROBES = 1001;

/** Bins voxels by the leading bits of their distance from a usual value, so that wild ones do not crowd the rest. */
function floatBinning({ data, cells, weightAt }: Raster): Binning {
  const probes = Array.from({ length: PROBES }, (_, at) => Math.floor((at * cells) / PROBES)).filter(
    (cell) => weightAt(cell) > 0,
  );
  const usual = median(probes.map((cell) => data[cell])) ?? 0;
  const float = new Float32Array(1);
  const bits = new Uint32Array(float.buffer);
  return {
    keys: 2 ** (32 - DROPPED_BITS),
    keyOf(cell: number): number {
      float[0] = data[cell] - usual;
      return bits[0] >>> DROPPED_BITS;
    },
  };
}

/** Grey counts to all its bits, and color to 8 bits a channel, across the range that it uses. */
function binningOf(raster: Raster): Binning {
  const { data, channels, colors, top } = raster;
  if (top === 0) return floatBinning(raster);
  if (colors === 1) return { keys: top + 1, keyOf: (cell) => data[cell * channels], channelOf: (key) => key };
  const [least, most] = top === 255 ? [0, 255] : rangeOf(raster);
  const factor = Math.min(1, 255 / (most - least));
  const level = (at: number): number => (data[at] - least) * factor;
  return {
    keys: 2 ** 24,
    keyOf: (cell) => (level(cell * channels) << 16) | (level(cell * channels + 1) << 8) | level(cell * channels + 2),
    ...(top === 255 && { channelOf: (key, channel) => (key >> (16 - 8 * channel)) & 255 }),
  };
}

function blankImage(colors: number): InputError {
  return new InputError(
    'blank-image',
    `The image is blank: it has ${colors ? 'one color' : 'no opaque pixel'}. Choose another.`,
  );
}

/** The colors of a raster, which is blank if it has fewer than `least`. */
export function paletteOf(raster: Raster, least: number): Palette {
  const { data, cells, channels, colors, weightAt } = raster;
  const { keys, keyOf, channelOf } = binningOf(raster);
  // Each key's count, and later 1 more than its place. Only the pages of keys in use are ever written,
  // and so take memory.
  const table = new Uint32Array(keys);
  let size = 0;
  let isOpaque = true;
  for (let cell = 0; cell < cells; cell++) {
    const weight = weightAt(cell);
    if (weight > 0 && table[keyOf(cell)]++ === 0) size++;
    if (weight > 0 && weight < 1) isOpaque = false;
  }
  if (size < least) throw blankImage(size);

  const placeOf = (cell: number): number => (weightAt(cell) > 0 ? table[keyOf(cell)] - 1 : -1);
  const values = new Float32Array(size * colors);
  const counts = new Uint32Array(size);
  const weights = new Float64Array(size);
  const isKnown = channelOf !== undefined && isOpaque;
  for (let key = 0, place = 0; place < size; key++) {
    if (table[key] === 0) continue;
    counts[place] = table[key];
    if (isKnown) weights[place] = table[key];
    for (let j = 0; j < colors && isKnown; j++) values[place * colors + j] = channelOf(key, j);
    table[key] = ++place;
  }
  const seen = new Uint32Array(isKnown ? 0 : size);
  for (let cell = 0; cell < cells && !isKnown; cell++) {
    const place = placeOf(cell);
    if (place < 0) continue;
    weights[place] += weightAt(cell);
    seen[place]++;
    for (let j = 0; j < colors; j++)
      values[place * colors + j] += (data[cell * channels + j] - values[place * colors + j]) / seen[place];
  }
  return { size, values, counts, weights, placeOf };
}
