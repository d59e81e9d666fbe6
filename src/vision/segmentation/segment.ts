/** Groups the pixels of a picture, or the voxels of a volume, by their values. */

import { findAlgorithm } from '../../algorithms/registry.js';
import { type FaultTolerantStencil, openStencil } from '../../backends/open.js';
import { isList } from '../../data/columns/vectors.js';
import type { Matrix } from '../../data/matrix.js';
import { optionError, type Warning } from '../../errors.js';
import type { Algorithm } from '../../fitting/algorithm.js';
import type { CommonOptions } from '../../fitting/options/common.js';
import { resolveSettings } from '../../fitting/options/settings.js';
import type { Model } from '../../model/model.js';
import { type OptionSpecs, resolveOptions, SWITCH } from '../../option-spec.js';
import { createCancellationCheck } from '../../platform/cancellation.js';
import { type ColorSpace, SPACE } from '../color.js';
import type { Image } from '../image.js';
import { fitPalette } from './fit-palette.js';
import { paint, type Tally, tally } from './paint.js';
import { paletteOf } from './palette.js';
import { rasterOf, type Volume } from './raster.js';
import { Neighbourhood } from './spatial.js';

interface OwnOptions {
  /**
   * The color space to cluster in. Default: `'lab'`, or the `'native'` values of a volume and of a picture that is grey
   * or has 16 bits.
   */
  space?: ColorSpace;
  /** Whether neighbouring pixels sway each other's memberships, which removes noise. Default false. */
  spatial?: boolean;
  /** A number for each pixel. Those with 0 are left out, and labelled −1. */
  mask?: ArrayLike<number>;
}

/** The options of `segment`. */
export interface SegmentOptions extends Omit<CommonOptions, 'weights' | 'features'>, OwnOptions {
  /** The algorithm: any that clusters points. Default `'fcm'`. Its own options go beside these. */
  algorithm?: string;
  [option: string]: unknown;
}

export const SEGMENT_OPTIONS: OptionSpecs<OwnOptions> = {
  space: SPACE,
  spatial: { help: "let neighbouring pixels sway each other's memberships, against noise", ...SWITCH },
  mask: {
    help: 'the pixels to cluster',
    expects: 'an array with a number for each pixel',
    accepts: isList,
    kind: 'object',
  },
};

/** What `segment` gives. */
export interface Segmentation extends Tally {
  /** The model, whose rows are the picture's distinct colors. It predicts from `colorFeatures`. */
  model: Model;
  /** Each pixel's cluster, or −1 if it is an outlier, transparent or masked. */
  labels: Int16Array;
  /** The picture as RGBA: each cluster in its mean color, and outliers in magenta. A volume gives its middle slice. */
  paint(): Image;
  /** Every pixel's membership from 0 to 1, a cluster at a time. The next cluster overwrites the array. */
  memberships(): AsyncIterable<Float32Array>;
  /** A grey picture for each cluster, white where its membership is 1. Of a volume, the middle slice. */
  membershipMaps(): AsyncIterable<Image>;
}

/** The memberships of colors are predicted so many at a time, and kept for as many clusters as fit so many. */
const CELLS = { predicted: 2 ** 21, kept: 2 ** 23 };

/** Each color's membership, a cluster at a time. */
async function* colorMemberships(
  model: Model,
  { data, rows, cols }: Matrix,
  { threads, signal, device }: SegmentOptions,
): AsyncIterable<Float32Array> {
  const { clusters } = model;
  const step = Math.floor(CELLS.predicted / clusters);
  const group = Math.ceil(CELLS.kept / rows);
  for (let from = 0; from < clusters; from += group) {
    const kept = Array.from({ length: Math.min(group, clusters - from) }, () => new Float32Array(rows));
    for (let first = 0; first < rows; first += step) {
      const piece = data.subarray(first * cols, (first + step) * cols);
      const { memberships } = await model.predict(
        { data: piece, rows: piece.length / cols, cols },
        { threads, signal, device },
      );
      for (const [at, own] of kept.entries())
        for (let row = 0; row < memberships.rows; row++)
          own[first + row] = memberships.data[row * clusters + from + at];
    }
    yield* kept;
  }
}

/** Gives each labelled cell the cluster of its largest membership. */
async function relabel(labels: Int16Array, memberships: AsyncIterable<Float32Array>): Promise<void> {
  const largest = new Float32Array(labels.length);
  const offer = (own: Float32Array, cluster: number): void => {
    for (let cell = 0; cell < labels.length; cell++) {
      if (labels[cell] < 0 || own[cell] <= largest[cell]) continue;
      largest[cell] = own[cell];
      labels[cell] = cluster;
    }
  };
  let cluster = 0;
  for await (const own of memberships) offer(own, cluster++);
}

export function canSegment({ tags }: Algorithm): boolean {
  return tags.input === 'points' && !tags.findsShapes;
}

/** Groups a picture's pixels by color, or a volume's voxels by value. */
export async function segment(source: Image | Volume, options: SegmentOptions = {}): Promise<Segmentation> {
  const { algorithm: name = 'fcm', space, spatial, mask, ...others } = options;
  resolveOptions('segment', SEGMENT_OPTIONS, { space, spatial, mask });
  const algorithm = findAlgorithm(name);
  if (!canSegment(algorithm))
    throw optionError(
      'algorithm',
      name,
      `is ${name}, which does not cluster points. Choose one that does, such as fcm.`,
    );
  const settings = resolveSettings(algorithm, others);
  const checkCancelled = createCancellationCheck(settings.signal);
  const warnings: Warning[] = [];

  const given = rasterOf(source, mask);
  const neighbourhood = spatial ? new Neighbourhood(given, checkCancelled) : undefined;
  async function onBackend<Result>(use: (unit: FaultTolerantStencil) => Promise<Result>): Promise<Result> {
    const unit = await openStencil(neighbourhood?.work ?? 0, checkCancelled, settings, warnings);
    return use(unit).finally(() => unit.close());
  }
  const raster = neighbourhood ? await onBackend((unit) => neighbourhood.denoise(unit)) : given;
  const palette = paletteOf(raster);
  const { model, features } = await fitPalette(algorithm, raster, palette, space, others);

  const { width, height, depth, cells } = raster;
  /** Gives each cell its color's value. */
  function spread<Values extends Int16Array | Float32Array>(
    byColor: ArrayLike<number>,
    absent: number,
    into: Values,
  ): Values {
    for (let cell = 0; cell < cells; cell++) {
      const place = palette.placeOf(cell);
      into[cell] = place < 0 ? absent : byColor[place];
    }
    return into;
  }
  let plane: Float32Array | undefined;
  async function* memberships(): AsyncIterable<Float32Array> {
    for await (const byColor of colorMemberships(model, features, options)) {
      plane = spread(byColor, 0, plane ?? new Float32Array(cells));
      if (neighbourhood) await onBackend((unit) => neighbourhood.sway(unit, plane as Float32Array));
      yield plane;
    }
  }
  const labels = spread(model.labels, -1, new Int16Array(cells));
  if (neighbourhood) await relabel(labels, memberships());
  model.warnings.push(...warnings);
  const counted = tally(raster, labels, model.clusters);
  return {
    model,
    labels,
    ...counted,
    paint: () => paint(raster, labels, counted.colors),
    memberships,
    async *membershipMaps(): AsyncIterable<Image> {
      const first = (depth >> 1) * width * height;
      for await (const own of memberships())
        yield {
          width,
          height,
          data: new Uint8Array(width * height).map((_, pixel) => Math.round(255 * own[first + pixel])),
        };
    },
  };
}
