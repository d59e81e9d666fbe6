/** A pass over the pixels of bands, a strip at a time: as they are, or with the spatial filter. */

import type { Plan } from '../plan.js';
import type { Raster } from '../raster.js';
import { INFLUENCE, Neighbourhood } from '../spatial.js';
import { type Bands, type Strip, stripsOf } from './bands.js';
import { calibrate } from './calibrate.js';

/** A strip's pixels, with the margin around them that the filter needs. */
export interface Patch {
  /** The bands of each pixel. */
  values: Float32Array;
  /** The strip's own pixels, within the patch. */
  from: number;
  to: number;
  /** The place of the first of those in the whole raster. */
  place: number;
  /** Lets neighbours sway a value for each pixel of the patch, in place. Null without the filter. */
  sway: ((plane: Float32Array) => Promise<void>) | null;
}

/** Visits all patches in order. They are sized for work with so many values for each pixel. */
export type Pass = (values: number, visit: (patch: Patch) => Promise<void>) => Promise<void>;

function plainPass(bands: Bands): Pass {
  return async (values, visit) => {
    for (const { first, end } of stripsOf(bands, values)) {
      const place = first * bands.width;
      const to = end * bands.width - place;
      await visit({ values: await bands.read(first, end - first), from: 0, to, place, sway: null });
    }
  };
}

/** Some whole rows of a picture, or some whole slices of a volume. */
async function readPart(bands: Bands, { first, end }: Strip): Promise<Raster> {
  const { width, height, depth } = bands;
  const rows = end - first;
  const channels = bands.names.length;
  const data = await bands.read(first, rows);
  return {
    width,
    height: depth > 1 ? height : rows,
    depth: depth > 1 ? rows / height : 1,
    data,
    cells: rows * width,
    channels,
    colors: channels,
    top: 0,
    weightAt: (cell) => Number(!Number.isNaN(data[cell * channels])),
  };
}

async function filteredPass(bands: Bands, { checkCancelled, withStencil }: Plan): Promise<Pass> {
  const { width, height, depth } = bands;
  const calibration = await calibrate(bands, checkCancelled);
  const margin = INFLUENCE * (depth > 1 ? height : 1);
  const work = width * height * depth * (depth > 1 ? 26 : 8) * INFLUENCE;
  return (values, visit) =>
    withStencil(work, async (unit) => {
      for (const { first, end } of stripsOf(bands, values, 2 * margin)) {
        const part = { first: Math.max(0, first - margin), end: Math.min(height * depth, end + margin) };
        const neighbourhood = new Neighbourhood(await readPart(bands, part), checkCancelled);
        const { data } = await neighbourhood.denoisePart(unit, calibration);
        await visit({
          values: data as Float32Array,
          from: (first - part.first) * width,
          to: (end - part.first) * width,
          place: first * width,
          sway: (plane) => neighbourhood.sway(unit, plane),
        });
      }
    });
}

export async function openPass(bands: Bands, plan: Plan): Promise<Pass> {
  return plan.spatial ? filteredPass(bands, plan) : plainPass(bands);
}
