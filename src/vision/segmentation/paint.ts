/** A segmentation as a picture. */
import type { Image } from '../image.js';

import { type Grid, type Raster, rangeOf } from './raster.js';

const OUTLIER = [255, 0, 255];

export interface Tally {
  /** The number of pixels in each cluster. */
  sizes: number[];
  /** The number of pixels that fit no cluster. */
  outliers: number;
  /** The mean red, green and blue of each cluster, from 0 to 255. Deeper values are stretched to that range. */
  colors: number[][];
}

export function tally(raster: Raster, labels: Int16Array, clusters: number): Tally {
  const { data, channels, colors, top, weightAt } = raster;
  const sizes = new Float64Array(clusters + 1);
  const masses = new Float64Array(clusters + 1);
  const sums = new Float64Array(colors * (clusters + 1));
  for (let cell = 0; cell < labels.length; cell++) {
    const weight = weightAt(cell);
    const own = labels[cell] + 1;
    if (weight === 0) continue;
    sizes[own]++;
    masses[own] += weight;
    for (let j = 0; j < colors; j++) sums[own * colors + j] += weight * data[cell * channels + j];
  }
  const [outliers, ...own] = sizes;
  const [least, most] = top === 255 ? [0, 255] : rangeOf(raster);
  const shade = (i: number, j: number): number =>
    own[i] > 0
      ? Math.round((255 * (sums[(i + 1) * colors + (j % colors)] / masses[i + 1] - least)) / (most - least))
      : 0;
  return { sizes: own, outliers, colors: own.map((_, i) => [0, 1, 2].map((j) => shade(i, j))) };
}

/** RGBA, with each cluster in its color and with the picture's own alpha. Of a volume, the middle slice. */
export function paint(
  { width, height, depth, weightAt }: Pick<Raster, keyof Grid | 'weightAt'>,
  labels: Int16Array,
  colors: readonly number[][],
): Image {
  const inks = new Uint32Array(Uint8Array.from([OUTLIER, ...colors].flatMap((color) => [...color, 255])).buffer);
  const pixels = new Uint32Array(width * height);
  const data = new Uint8Array(pixels.buffer);
  const first = (depth >> 1) * pixels.length;
  for (let pixel = 0; pixel < pixels.length; pixel++) {
    const weight = weightAt(first + pixel);
    if (weight > 0) pixels[pixel] = inks[labels[first + pixel] + 1];
    if (weight < 1) data[4 * pixel + 3] = Math.round(255 * weight);
  }
  return { width, height, data };
}

/** Each plane of memberships as a grey picture. Of a volume, the middle slice. */
export async function* greyMaps(
  { width, height, depth }: Grid,
  memberships: AsyncIterable<Float32Array>,
): AsyncIterable<Image> {
  const first = (depth >> 1) * width * height;
  for await (const own of memberships)
    yield {
      width,
      height,
      data: new Uint8Array(width * height).map((_, pixel) => Math.round(255 * own[first + pixel])),
    };
}
