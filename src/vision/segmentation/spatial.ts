/**
 * Lets neighbours sway each other, in the three steps of Lei et al.
 * (2018): the picture is filtered, its colors are clustered, and each cluster's memberships are filtered.
 * Both filters are one pass, whose reach follows from the picture's own noise.
 */

import type { FaultTolerantStencil } from '../../backends/open-for-work.js';
import { ABSENT } from '../../engine/stencil.js';
import { median } from '../../math/vectors.js';
import type { CancellationCheck } from '../../platform/cancellation.js';
import { valuesLike } from '../image.js';
import { type Raster, rangeOf } from './raster.js';

/** The reach of each round, as a share of the first. The last round's also serves the memberships. */
const ROUNDS = [1, 1 / 4, 1 / 16];
/** The steps that a cell's influence travels: one in each round, and one among the memberships. */
export const INFLUENCE: number = ROUNDS.length + 1;
export const NOISE_PROBES = 2 ** 16;
/** The least share of the probes that must lie off the background to tell the noise. */
export const LEAST_FOREGROUND = 0.02;
/** The cells that a back end gets at once. */
const STRETCH = 2 ** 20;

/** How the values of a raster are compared. (value − origin) / range lies within ±1 in each channel. */
export interface Calibration {
  origins: readonly number[];
  ranges: readonly number[];
  /** The median squared distance between adjacent cells, in those units. */
  noise: number;
}

/** The first reach, over the noise. In grey it is five deviations. A sum over more channels varies less. */
function noiseReach(channels: number): number {
  return channels === 1 ? 27 : 3 + 15 / channels;
}

/** The grid in one line. Absent cells end each row and each slice, so that no neighbour lies across a border. */
export class Neighbourhood {
  private readonly offsets: number[] = [];
  private readonly margin: number;
  private readonly length: number;
  /** The filtered picture, within ±1. */
  private guide: Float32Array[] = [];
  private reach: number = 0;
  private spare: Float32Array[] = [];

  constructor(
    private readonly raster: Raster,
    private readonly checkCancelled: CancellationCheck,
  ) {
    const { width, height, depth } = raster;
    const slice = (width + 1) * (height + 1);
    for (const z of depth > 1 ? [-1, 0, 1] : [0])
      for (const y of [-1, 0, 1])
        for (const x of [-1, 0, 1]) if (x || y || z) this.offsets.push(z * slice + y * (width + 1) + x);
    this.margin = Math.max(...this.offsets);
    this.length = depth * slice + 2 * this.margin;
  }

  /** The cells × neighbours of all rounds. */
  get work(): number {
    return this.length * this.offsets.length * ROUNDS.length;
  }

  /** The raster with its noise filtered out. */
  denoise(unit: FaultTolerantStencil): Promise<Raster> {
    const [least, most] = rangeOf(this.raster);
    const each = (value: number): number[] => new Array(this.raster.colors).fill(value);
    const units = { origins: each(least), ranges: each(most - least || 1) };
    this.loadGuide(units);
    return this.filter(unit, { ...units, noise: this.usualDistance() });
  }

  /** The same for a part of a larger raster, by the calibration of the whole. */
  denoisePart(unit: FaultTolerantStencil, calibration: Calibration): Promise<Raster> {
    this.loadGuide(calibration);
    return this.filter(unit, calibration);
  }

  private loadGuide({ origins, ranges }: Omit<Calibration, 'noise'>): void {
    const { data, channels, weightAt } = this.raster;
    this.guide = origins.map((origin, j) => {
      const plane = new Float32Array(this.length).fill(ABSENT);
      this.each((cell, at) => {
        if (weightAt(cell) > 0) plane[at] = (data[cell * channels + j] - origin) / ranges[j];
      });
      return plane;
    });
  }

  private async filter(unit: FaultTolerantStencil, { origins, ranges, noise }: Calibration): Promise<Raster> {
    const { raster } = this;
    const { data, cells, colors, top } = raster;
    this.spare = this.guide.map((plane) => plane.slice());
    for (const share of ROUNDS) {
      this.reach = share * noiseReach(colors) * noise;
      await this.smooth(unit, this.guide, this.spare);
      [this.guide, this.spare] = [this.spare, this.guide];
    }
    this.spare.length = 1;
    const filtered =
      top > 0
        ? valuesLike({ data: data as Uint8Array }, cells * colors)
        : new Float32Array(cells * colors).fill(Number.NaN);
    for (const [j, plane] of this.guide.entries()) {
      // Whole numbers are cut off when they are stored.
      const start = top > 0 ? origins[j] + 0.5 : origins[j];
      this.each((cell, at) => {
        if (plane[at] < ABSENT / 2) filtered[cell * colors + j] = start + ranges[j] * plane[at];
      });
    }
    return { ...raster, data: filtered, channels: colors };
  }

  /** Filters one value for each cell, in place, among the cells that `denoise` left alike. */
  async sway(unit: FaultTolerantStencil, values: Float32Array): Promise<void> {
    this.spare[1] ??= new Float32Array(this.length);
    const [swayed, plane] = this.spare;
    this.each((cell, at) => {
      plane[at] = values[cell];
    });
    await this.smooth(unit, [plane], [swayed]);
    this.each((cell, at) => {
      values[cell] = swayed[at];
    });
  }

  /** Visits each cell with its place in the line. */
  private each(visit: (cell: number, at: number) => void): void {
    const { width, height, depth } = this.raster;
    for (let row = 0; row < height * depth; row++) {
      const first = this.margin + (row + Math.floor(row / height)) * (width + 1);
      for (let x = 0; x < width; x++) visit(row * width + x, first + x);
    }
  }

  /** The median squared distance between adjacent cells. A background of the least value does not count. */
  private usualDistance(): number {
    const { guide, length } = this;
    const counts = (at: number): boolean => guide[0][at] < ABSENT && guide.some((plane) => plane[at] > 0);
    const distances: number[] = [];
    let probes = 0;
    for (let at = 0; at + 1 < length; at += 1 + 2 * Math.floor(length / NOISE_PROBES / 2)) {
      if (guide[0][at] < ABSENT) probes++;
      if (counts(at) && counts(at + 1))
        distances.push(guide.reduce((total, plane) => total + (plane[at + 1] - plane[at]) ** 2, 0));
    }
    return distances.length > LEAST_FOREGROUND * probes ? median(distances) : 0;
  }

  private async smooth(
    unit: FaultTolerantStencil,
    values: readonly Float32Array[],
    into: readonly Float32Array[],
  ): Promise<void> {
    const { margin, offsets, reach, length } = this;
    // A corner has so many neighbours like itself.
    const rank = this.raster.depth > 1 ? 7 : 3;
    for (let first = margin; first < length - margin; first += STRETCH) {
      const end = Math.min(length - margin, first + STRETCH);
      const cut = (planes: readonly Float32Array[], more: number): Float32Array[] =>
        planes.map((plane) => plane.subarray(first - more, end + more));
      await unit.attempt((backend) =>
        backend.smooth(
          { guide: cut(this.guide, margin), values: cut(values, margin), margin, offsets, rank, reach },
          cut(into, 0),
        ),
      );
      await this.checkCancelled();
    }
  }
}
