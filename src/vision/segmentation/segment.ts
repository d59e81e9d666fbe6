/** Groups the pixels of a picture, or the voxels of a volume, by their values. */

import type { Matrix } from '../../data/matrix.js';
import type { Warning } from '../../errors.js';
import type { Model } from '../../model/model.js';
import type { RunOptions } from '../../model/options.js';
import type { Image } from '../image.js';
import { applyToPalette } from './apply-palette.js';
import { fitPalette } from './fit-palette.js';
import { greyMaps, paint, type Tally, tally } from './paint.js';
import { paletteOf } from './palette.js';
import { planOf, type SegmentOptions } from './plan.js';
import { rasterOf, type Volume } from './raster.js';
import { Neighbourhood } from './spatial.js';

/** What `segment` gives. */
export interface Segmentation extends Tally {
  /** The model, whose rows are the picture's distinct colors. It predicts from `colorFeatures`. */
  model: Model;
  /** Each pixel's cluster, or −1 if it is an outlier, transparent or masked. */
  labels: Int16Array;
  /** What you should know about this result: the model's warnings, or under `apply` those of its prediction. */
  warnings: Warning[];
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
  run: RunOptions,
): AsyncIterable<Float32Array> {
  const { clusters } = model;
  const step = Math.floor(CELLS.predicted / clusters);
  const group = Math.ceil(CELLS.kept / rows);
  for (let from = 0; from < clusters; from += group) {
    const kept = Array.from({ length: Math.min(group, clusters - from) }, () => new Float32Array(rows));
    for (let first = 0; first < rows; first += step) {
      const piece = data.subarray(first * cols, (first + step) * cols);
      const { memberships } = await model.predict({ data: piece, rows: piece.length / cols, cols }, run);
      for (const [at, own] of kept.entries())
        for (let row = 0; row < memberships.rows; row++)
          own[first + row] = memberships.data[row * clusters + from + at];
    }
    yield* kept;
  }
}

/** Gives each labelled cell the cluster of its largest membership. */
export async function relabel(labels: Int16Array, memberships: AsyncIterable<Float32Array>): Promise<void> {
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

/** Groups a picture's pixels by color, or a volume's voxels by value. */
export async function segment(source: Image | Volume, options: SegmentOptions = {}): Promise<Segmentation> {
  const plan = planOf(options);
  const given = rasterOf(source, plan.mask);
  const neighbourhood = plan.spatial ? new Neighbourhood(given, plan.checkCancelled) : undefined;
  const raster = neighbourhood
    ? await plan.withStencil(neighbourhood.work, (unit) => neighbourhood.denoise(unit))
    : given;
  const palette = paletteOf(raster, plan.apply ? 1 : 2);
  const { model, features, colorLabels, warnings } = plan.apply
    ? await applyToPalette(plan.apply, raster, palette, plan.run)
    : await fitPalette(plan, raster, palette);

  const { cells } = raster;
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
    for await (const byColor of colorMemberships(model, features, plan.run)) {
      plane = spread(byColor, 0, plane ?? new Float32Array(cells));
      if (neighbourhood)
        await plan.withStencil(neighbourhood.work, (unit) => neighbourhood.sway(unit, plane as Float32Array));
      yield plane;
    }
  }
  const labels = spread(colorLabels, -1, new Int16Array(cells));
  if (neighbourhood) await relabel(labels, memberships());
  warnings.push(...plan.warnings);
  const counted = tally(raster, labels, model.clusters);
  return {
    model,
    labels,
    warnings,
    ...counted,
    paint: () => paint(raster, labels, counted.colors),
    memberships,
    membershipMaps: () => greyMaps(raster, memberships()),
  };
}
