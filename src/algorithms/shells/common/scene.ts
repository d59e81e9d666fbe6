/** Points that lie on curves or surfaces, and the lengths that every threshold is measured in. */

import type { Sample } from '../../../data/points.js';
import { pickRows } from '../../../data/subsets.js';
import type { Points } from '../../../math/arrays.js';
import { KdTree } from '../../../math/kd-tree.js';
import { distanceBetween, median, pointAt, principalAxes, subsample, type Vector } from '../../../math/vectors.js';

export interface Lengths {
  /** The distance between neighbouring points along a shape. */
  spacing: number;
  /** How far from a shape its points lie. */
  band: number;
}

/** The ratio of a neighbourhood's least variance to the next below which it is flat. */
const FLAT = 0.1;
const PROBES = 400;
const MOST_NEIGHBOURS = 200;
/**
 * The default band in deviations of the scatter, and its least width in spacings: for curves, among pixels and for
 * surfaces.
 */
const BAND = { deviations: 2.6, spacings: 1, pixels: 1.8, surfaces: 0.25 };

export class Scene implements Lengths {
  readonly tree: KdTree;
  readonly all: Vector[];
  readonly spacing: number;
  readonly band: number;
  /** How many neighbours it takes to see a shape's direction. */
  readonly neighbours: number;
  /** The distance between pixels, if the points lie on a square grid in the first two features. Otherwise null. */
  readonly pitch: number | null;
  private readonly normals: (Vector | null | undefined)[] = [];

  /** Indexes the points, which must differ from each other, and measures the lengths that are not given. */
  constructor(
    readonly points: Points,
    given: Partial<Lengths> = {},
    /** The angle of the picture's gradient at a point, if the points are a picture's edges. */
    readonly gradientAngle?: (point: Vector) => number,
  ) {
    this.tree = new KdTree(points);
    this.all = Array.from({ length: points.rows }, (_, row) => pointAt(points, row));
    const { neighbours, spacing, scatter } = this.probe();
    this.neighbours = neighbours;
    this.pitch = this.findPitch();
    this.spacing = given.spacing ?? (spacing || 1);
    const least = points.features === 3 ? BAND.surfaces : this.pitch ? BAND.pixels : BAND.spacings;
    this.band = given.band ?? Math.max(BAND.deviations * scatter, least * this.spacing);
  }

  /** A row and its nearest neighbours, the row itself first. */
  near(row: number, count: number = this.neighbours): number[] {
    return this.tree.neighbours(Float64Array.from(this.all[row]), count + 1);
  }

  /** The normal at a row: from the gradient, or else from the row's neighbourhood. Null where that is not flat. */
  normalAt(row: number): Vector | null {
    if (this.normals[row] === undefined && this.gradientAngle) {
      const angle = this.gradientAngle(this.all[row]);
      this.normals[row] = [Math.cos(angle), Math.sin(angle)];
    }
    if (this.normals[row] === undefined) {
      const { values, axes } = principalAxes(this.near(row).map((other) => this.all[other]));
      this.normals[row] = values[0] < FLAT * values[1] ? axes[0] : null;
    }
    return this.normals[row];
  }

  /** The marked rows as a sample, with near ones together, so that a pass can skip whole tiles. */
  sampleOf(marks: Uint8Array): Sample {
    const rows = [...this.tree.order].filter((row) => marks[row]);
    return { ...pickRows(this.points, rows), weights: new Float64Array(rows.length).fill(1) };
  }

  /** Takes ever more neighbours until they look flat, and measures on the flat ones, which are not noise or corners. */
  private probe(): { neighbours: number; spacing: number; scatter: number } {
    const { rows, features } = this.points;
    const probes = subsample([...this.all.keys()], PROBES);
    const measure = (count: number): { neighbours: number; flatness: number; spacing: number; scatter: number } => {
      const patches = probes.map((row) => {
        const near = this.near(row, count).map((other) => this.all[other]);
        const { values } = principalAxes(near);
        const radius = distanceBetween(near[0], near[near.length - 1]);
        const others = Math.max(1, near.length - 1);
        const spacing = features === 2 ? (2 * radius) / others : radius * Math.sqrt(Math.PI / others);
        return {
          flatness: values[0] / (values[1] || 1),
          spacing,
          scatter: Math.sqrt((values[0] * near.length) / Math.max(1, near.length - features)),
        };
      });
      const flatness = median(patches.map((patch) => patch.flatness));
      const quartile = median(patches.map((patch) => patch.flatness).filter((value) => value <= flatness));
      const flatter = patches.filter((patch) => patch.flatness <= Math.max(quartile, FLAT));
      return {
        neighbours: count,
        flatness,
        spacing: median(flatter.map((patch) => patch.spacing)),
        scatter: median(flatter.map((patch) => patch.scatter)),
      };
    };
    const first = measure(features === 2 ? 6 : 16);
    let latest = first;
    while (latest.flatness >= FLAT && 2 * latest.neighbours <= Math.min(MOST_NEIGHBOURS, rows / 12))
      latest = measure(2 * latest.neighbours);
    return latest.flatness < FLAT ? latest : first;
  }

  private findPitch(): number | null {
    const steps = subsample([...this.all.keys()], PROBES).flatMap((row) =>
      this.near(row, 2).flatMap((other) => [0, 1].map((j) => Math.abs(this.all[other][j] - this.all[row][j]))),
    );
    const noise = 1e-4 * Math.max(...steps);
    const pitch = Math.min(...steps.filter((step) => step > noise));
    const onGrid = steps.every((step) => Math.abs(step / pitch - Math.round(step / pitch)) < 0.01);
    return onGrid && median(steps.filter((step) => step > noise)) <= 2.01 * pitch ? pitch : null;
  }
}
