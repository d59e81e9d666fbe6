/**
 * Whether a curve in the plane is really there. A count of near points cannot tell it from dense clutter, so this asks
 * how much of it has points that run its way, and how often the points around it would do so by chance.
 */

import { dot, sum } from '../../../math/arrays.js';
import { median, type Vector } from '../../../math/vectors.js';
import type { Scene } from './scene.js';
import { curvesTried, surprise, type Trial } from './significance.js';

/** A point on a curve, with the curve's normal there. A template of points has no normals. */
export interface CurvePoint {
  point: Vector;
  normal: Vector | null;
}

export interface Curve {
  /** Places along the curve, `step` apart. */
  points: readonly CurvePoint[];
  step: number;
  /** Whether it is smooth and bent, and so claims to be more than a few straight edges. */
  isBent: boolean;
  /** How many numbers fix it, beyond its place and its size. */
  freedoms: number;
}

export interface Evidence {
  /** The share of the curve's points that have a row nearby. */
  coverage: number;
  /** The share of the curve's points that have a row nearby which no other shape has taken. */
  novelty: number;
  /** How closely the curve fits: from −1 for a bare curve to 1 for one that runs right through free points. */
  quality: number;
  /** −log₁₀ of the number of curves as good that chance alone would give. */
  significance: number;
}

/** A curve point looks so many spacings along the curve, each way. */
const WINDOW = 1.5;
/** The offsets, in bands, of the parallel curves that a curve is compared with. */
const ALONGSIDE = [2.2, 4.2, 6.2];
const LEAST_COSINE = Math.cos(Math.PI / 8);
/** Directions are counted in sectors of a full turn. So many on each side of one are within `LEAST_COSINE` of it. */
const SECTORS = { all: 40, eachSide: 2 };
/** How many bands beyond a curve its surroundings reach. */
const SURROUNDINGS = 16;
/** The fewest curve points in a trial among pixels, whose blur ties neighbours together and rounds any small blob. */
const PIXEL_TRIAL = 3;
/** How far a bent trial must leave its chord, in bands. One straight edge could fill a shorter one and the next. */
const SAGITTA = 0.5;
/** An edge that meets a trial, at any angle within the tolerance, stays within its band for about so many bands. */
const STAYS = 3.6;
/** The share of a trial's curve points that must have a row. */
const FILLED = 2 / 3;

/** How far apart curve points are to be: each has a stretch of its own. */
export function curvePointStep(spacing: number, band: number): number {
  return 2 * WINDOW * Math.max(spacing, band / 2);
}

interface Hit {
  row: number;
  /** The row's distance from the curve, in bands. */
  across: number;
  /** Whether it lies in the second half of the stretch. */
  ahead: boolean;
  /** The cosine between the row's normal and the curve's, or 1 if either has none. */
  cosine: number;
}

/** The rows in a curve point's stretch, moved by `offset` along its normal. */
function hitsAt(scene: Scene, { point, normal }: CurvePoint, offset: number, step: number): Hit[] {
  const { band, all } = scene;
  const [normalX, normalY] = normal ?? [Math.SQRT1_2, Math.SQRT1_2];
  const at = Float64Array.of(point[0] + offset * normalX, point[1] + offset * normalY);
  const hits: Hit[] = [];
  for (const row of scene.tree.within(at, normal ? band ** 2 + (step / 2) ** 2 : (1.2 * band) ** 2)) {
    const x = all[row][0] - at[0];
    const y = all[row][1] - at[1];
    const across = normal ? x * normalX + y * normalY : Math.hypot(x, y) / 1.2;
    const along = x * normalY - y * normalX;
    if (Math.abs(across) > band || (normal && Math.abs(along) > step / 2)) continue;
    const own = normal && scene.normalAt(row);
    const cosine = own ? own[0] * normalX + own[1] * normalY : 1;
    if (Math.abs(cosine) >= LEAST_COSINE)
      hits.push({ row, across: across / band, ahead: normal !== null && along > 0, cosine });
  }
  return hits;
}

/**
 * Gives how many of some normals run along a direction: its way for the polarity 1, the other way for −1,
 * and both for 0. A null runs every way.
 */
function directionCounts(normals: readonly (Vector | null)[]): (direction: Vector | null, polarity: number) => number {
  const sectorOf = ([x, y]: Vector): number => Math.round((Math.atan2(y, x) / (2 * Math.PI) + 1) * SECTORS.all);
  const counts = new Float64Array(SECTORS.all);
  for (const normal of normals) if (normal) counts[sectorOf(normal) % SECTORS.all]++;
  const undirected = normals.length - sum(counts);
  return (direction, polarity) => {
    if (!direction) return normals.length;
    let total = undirected;
    for (
      let sector = sectorOf(direction) - SECTORS.eachSide;
      sector <= sectorOf(direction) + SECTORS.eachSide;
      sector++
    ) {
      if (polarity >= 0) total += counts[sector % SECTORS.all];
      if (polarity <= 0) total += counts[(sector + SECTORS.all / 2) % SECTORS.all];
    }
    return total;
  };
}

/** The curve points of each trial among pixels. */
function pixelTrials({ points, step, isBent }: Curve, band: number): number[][] {
  const trials: number[][] = [[]];
  let turn = 0;
  for (const [at, { normal }] of points.entries()) {
    const trial = trials[trials.length - 1];
    const next = (points[at + 1] ?? points[at - 1])?.normal;
    trial.push(at);
    if (normal && next) turn += Math.acos(Math.min(1, Math.abs(dot(normal, next))));
    const isWhole = trial.length >= PIXEL_TRIAL && (!isBent || (trial.length * step * turn) / 8 >= SAGITTA * band);
    if (normal && !isWhole) continue;
    trials.push([]);
    turn = 0;
  }
  return trials.slice(0, -1);
}

/** The rows in a box around a curve, the box's area within the scene, and the curve's radius. */
function surroundingsOf(
  { tree, all, band }: Scene,
  { points }: Curve,
): { rows: number[]; area: number; radius: number } {
  const ranges = [0, 1].map((j) =>
    [Math.min, Math.max].map((pick) => points.reduce((most, { point }) => pick(most, point[j]), points[0].point[j])),
  );
  const box = ranges.map(([least, most], j) => [
    Math.max(least - SURROUNDINGS * band, tree.low[2 + j] - band),
    Math.min(most + SURROUNDINGS * band, tree.high[2 + j] + band),
  ]);
  const [width, height] = box.map(([least, most]) => Math.max(band, most - least));
  const rows = tree
    .within(
      Float64Array.from(box, ([least, most]) => (least + most) / 2),
      (width ** 2 + height ** 2) / 4,
    )
    .filter((row) => box.every(([least, most], j) => all[row][j] >= least && all[row][j] <= most));
  return { rows, area: width * height, radius: Math.max(...ranges.map(([least, most]) => most - least)) / 2 };
}

/** `near` has the free rows at each curve point. */
function significanceOf(scene: Scene, curve: Curve, near: readonly Hit[][], isFree: (row: number) => boolean): number {
  const { points, step } = curve;
  const { band } = scene;
  const own = new Set(near.flat().map(({ row }) => row));
  const isOther = (row: number): boolean => isFree(row) && !own.has(row);
  const { rows, area, radius } = surroundingsOf(scene, curve);
  const runningAlong = directionCounts(rows.filter(isOther).map((row) => scene.normalAt(row)));
  const beside = [1, -1].map((side) =>
    ALONGSIDE.map((offset) =>
      points.map((point) => hitsAt(scene, point, side * offset * band, step).filter(({ row }) => isOther(row))),
    ),
  );
  const groups = scene.pitch ? pixelTrials(curve, band) : null;

  // Polarity 0 takes a gradient that points either way. Precision scales the tolerances of place and direction.
  const surpriseAt = (polarity: number, precision: number): number => {
    const least = Math.cos(precision * Math.acos(LEAST_COSINE));
    const counts = ({ across, cosine }: Hit): boolean =>
      Math.abs(across) <= precision && (polarity === 0 ? Math.abs(cosine) : polarity * cosine) >= least;
    const halves = (hits: Hit[]): boolean[] =>
      [false, true].map((half) => hits.some((hit) => counts(hit) && hit.ahead === half));
    const shareOf = (lists: Hit[][]): number => lists.flatMap(halves).filter(Boolean).length / (2 * points.length);
    // A median lets one parallel curve pass. The fuller side counts, or the edge of any cloud would be a curve.
    const alongside = Math.max(...beside.map((side) => median(side.map(shareOf))));
    const chances = points.map(({ normal }) => {
      const cell = precision ** 2 * (normal ? band * step : Math.PI * (1.2 * band) ** 2);
      return Math.max(alongside, -Math.expm1((-cell * (1 + runningAlong(normal, polarity))) / area));
    });
    const trials: Trial[] = groups
      ? groups.map((group) => ({
          succeeded: group.filter((at) => near[at].some(counts)).length >= FILLED * group.length,
          chance:
            (Math.min(1, (STAYS * band) / (group.length * step)) * sum(group.map((at) => chances[at]))) / group.length,
        }))
      : near.flatMap((hits, at) =>
          halves(hits)
            .slice(0, points[at].normal ? 2 : 1)
            .map((succeeded) => ({ succeeded, chance: chances[at] })),
        );
    return surprise(trials);
  };
  const tests = scene.gradientAngle
    ? [0, 1, -1].flatMap((polarity) => [1, 0.5].map((precision) => surpriseAt(polarity, precision)))
    : [surpriseAt(0, 1)];
  return Math.max(...tests) - Math.log10(tests.length) - curvesTried(scene, radius, curve.freedoms);
}

/** The evidence for a curve. Only `free` points make it significant, and only from `enough` coverage on. */
export function weighEvidence(scene: Scene, curve: Curve, free: Uint8Array, enough: number): Evidence {
  const { length } = curve.points;
  const isFree = (row: number): boolean => free[row] === 1;
  const all = curve.points.map((point) => hitsAt(scene, point, 0, curve.step));
  const near = all.map((hits) => hits.filter(({ row }) => isFree(row)));
  const [coverage, novelty] = [all, near].map((lists) => lists.filter((hits) => hits.length > 0).length / length);
  // A point without a normal stands for one row, and the others near it are its neighbours'.
  const closeness = (hits: Hit[], at: number): number => {
    const each = hits.map(({ across }) => 1 - across ** 2);
    return curve.points[at].normal ? sum(each) / (hits.length || 1) : Math.max(0, ...each);
  };
  const quality =
    sum(all.map((hits, at) => (near[at].length > 0 ? closeness(near[at], at) : closeness(hits, at) / 2))) / length -
    (1 - coverage);
  const significance = coverage > enough ? significanceOf(scene, curve, near, isFree) : Number.NEGATIVE_INFINITY;
  return { coverage, novelty, quality, significance };
}
