/** Clusters a picture's distinct colors, each weighted by its pixels, so the cost does not grow with their number. */

import { findAlgorithm } from '../algorithms/registry.js';
import { SHELLS } from '../algorithms/shells/common/representation.js';
import type { Matrix, RowSource } from '../data/matrix.js';
import { InputError, optionError } from '../errors.js';
import type { Algorithm } from '../fitting/algorithm.js';
import { runFit } from '../fitting/fit.js';
import type { CommonOptions } from '../fitting/options.js';
import type { Model } from '../model/model.js';
import { resolveOptions } from '../option-spec.js';
import { type ColorSpace, colorFeatures, SPACE, SPACES } from './color.js';
import { type Image, layoutOf } from './image.js';

export interface SegmentOptions extends Omit<CommonOptions, 'weights' | 'features'> {
  /** The algorithm: any that clusters points. Default `'fcm'`. Its own options go beside these. */
  algorithm?: string;
  /** The color space to cluster in. Default `'lab'`. */
  space?: ColorSpace;
  [option: string]: unknown;
}

export interface Segmentation {
  /** The model, whose rows are the picture's distinct colors. It predicts from `colorFeatures`. */
  model: Model;
  /** Each pixel's cluster, or −1 if it is an outlier or transparent. */
  labels: Int16Array;
  /** The number of pixels in each cluster. */
  sizes: number[];
  outliers: number;
  /** The mean red, green and blue of each cluster's pixels, from 0 to 255. */
  colors: number[][];
  /** The picture as RGBA, with each cluster in its mean color and the outliers in magenta. */
  paint(): Image;
  /** A grey picture for each cluster, white where its membership is 1. */
  membershipMaps(): AsyncIterable<Image>;
}

const OUTLIER = [255, 0, 255];
/** Memberships are held for so many colors and clusters at a time. */
const CELLS = 2 ** 22;

interface Palette {
  /** The distinct colors, as one row of pixels. */
  colors: Image;
  counts: Float64Array;
  /** For each pixel, its place among the colors, or −1 if it is transparent. */
  places: Int32Array;
}

/** The distinct colors of a picture. Color counts to 8 bits a channel, and grey to all its bits. */
function paletteOf(image: Image): Palette {
  const { channels, colors, top } = layoutOf(image);
  const { data } = image;
  const shift = top === 255 ? 0 : 8;
  const places = new Int32Array(image.width * image.height);
  const table = new Uint32Array(colors === 3 ? 2 ** 24 : top + 1);
  let distinct = 0;
  for (let pixel = 0, at = 0; pixel < places.length; pixel++, at += channels) {
    const key =
      colors === 1 ? data[at] : ((data[at] >> shift) << 16) | ((data[at + 1] >> shift) << 8) | (data[at + 2] >> shift);
    places[pixel] = channels > colors && data[at + colors] === 0 ? -1 : key;
    if (places[pixel] >= 0 && table[key]++ === 0) distinct++;
  }
  if (distinct < 2)
    throw new InputError(
      'blank-image',
      `The image is blank: it has ${distinct ? 'one color' : 'no opaque pixel'}. Choose another.`,
    );
  const [keys, counts] = [new Uint32Array(distinct), new Float64Array(distinct)];
  for (let key = 0, next = 0; next < distinct; key++) {
    if (table[key] === 0) continue;
    keys[next] = key;
    counts[next] = table[key];
    table[key] = next++;
  }
  for (let pixel = 0; pixel < places.length; pixel++) if (places[pixel] >= 0) places[pixel] = table[places[pixel]];
  const isGrey = colors === 1 || keys.every((key) => key === 0x010101 * (key & 255));
  const values = isGrey
    ? new (colors === 1 && shift ? Uint16Array : Uint8Array)(keys)
    : new Uint8Array(3 * distinct).map((_, at) => keys[Math.floor(at / 3)] >> (16 - 8 * (at % 3)));
  return { colors: { width: distinct, height: 1, data: values }, counts, places };
}

function tally(
  { colors, counts }: Palette,
  { labels, clusters }: Model,
): Pick<Segmentation, 'sizes' | 'outliers' | 'colors'> {
  const { channels, top } = layoutOf(colors);
  const sizes = new Float64Array(clusters + 1);
  const sums = new Float64Array(3 * (clusters + 1));
  for (let row = 0; row < labels.length; row++) {
    sizes[labels[row] + 1] += counts[row];
    for (let j = 0; j < 3; j++)
      sums[3 * (labels[row] + 1) + j] += counts[row] * colors.data[row * channels + (j % channels)];
  }
  const [outliers, ...own] = sizes;
  const means = own.map((size, i) => [0, 1, 2].map((j) => Math.round((255 * sums[3 * i + 3 + j]) / (top * size || 1))));
  return { sizes: own, outliers, colors: means };
}

/** For each cluster, each color's membership from 0 to 255. */
async function shadesOf(
  model: Model,
  { data, rows, cols }: Matrix,
  { threads, signal }: SegmentOptions,
): Promise<Uint8ClampedArray[]> {
  const shades = model.centers.map(() => new Uint8ClampedArray(rows));
  const step = Math.floor(CELLS / model.clusters);
  for (let first = 0; first < rows; first += step) {
    const piece = data.subarray(first * cols, (first + step) * cols);
    const { memberships } = await model.predict({ data: piece, rows: piece.length / cols, cols }, { threads, signal });
    for (const [i, own] of shades.entries())
      for (let row = 0; row < memberships.rows; row++)
        own[first + row] = 255 * memberships.data[row * model.clusters + i];
  }
  return shades;
}

export function canSegment({ representation }: Algorithm): boolean {
  return representation !== SHELLS && !representation.inputFormat?.({}).codebook;
}

/** Groups a picture's pixels by color. */
export async function segment(image: Image, options: SegmentOptions = {}): Promise<Segmentation> {
  const { algorithm: name = 'fcm', space: given, ...others } = options;
  const { space } = resolveOptions<{ space: ColorSpace }>('segment', { space: SPACE }, { space: given });
  const algorithm = findAlgorithm(name);
  if (!canSegment(algorithm)) {
    throw optionError(
      'algorithm',
      name,
      `is ${name}, which does not cluster points. Choose one that does, such as fcm.`,
    );
  }
  const palette = paletteOf(image);
  const features = colorFeatures(palette.colors, { space });
  const source: RowSource = {
    features: SPACES[space].features.slice(0, features.cols),
    fast: true,
    chunks: () => [features],
  };
  const model = await runFit(algorithm, source, {
    scale: algorithm.defaults?.scale ?? 'none',
    ...others,
    weights: palette.counts,
  });
  const { places } = palette;
  const { width, height } = image;
  const labels = new Int16Array(places.length).map((_, pixel) =>
    places[pixel] < 0 ? -1 : model.labels[places[pixel]],
  );
  const counted = tally(palette, model);
  return {
    model,
    labels,
    ...counted,
    paint(): Image {
      const data = new Uint8Array(4 * places.length);
      const inks = new Uint32Array(
        Uint8Array.from([OUTLIER, ...counted.colors].flatMap((color) => [...color, 255])).buffer,
      );
      const pixels = new Uint32Array(data.buffer);
      for (let pixel = 0; pixel < places.length; pixel++)
        if (places[pixel] >= 0) pixels[pixel] = inks[labels[pixel] + 1];
      return { width, height, data };
    },
    async *membershipMaps(): AsyncIterable<Image> {
      for (const own of await shadesOf(model, features, options)) {
        yield {
          width,
          height,
          data: new Uint8Array(places.length).map((_, pixel) => (places[pixel] < 0 ? 0 : own[places[pixel]])),
        };
      }
    },
  };
}
