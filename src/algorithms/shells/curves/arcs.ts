/** The part of a conic that has points: a shell has no ends, but a boundary does. */

import { addScaled, distanceBetween, median, normalised, type Vector } from '../../../math/vectors.js';
import type { CurvePoint } from '../common/evidence.js';
import type { Scene } from '../common/scene.js';
import { gradientAt, projectOnto, type Quadric, sampsonDistance } from '../quadrics/quadric.js';
import { fitPoints, type QuadricKind } from '../quadrics/quadric-fit.js';

export interface Arc {
  quadric: Quadric;
  kind: QuadricKind;
  /** The rows on the arc. `closeness` has a value for each: from 1 down to ½ at the band's edge. */
  members: number[];
  closeness: number[];
  /** The members' nearest points on the conic, in order, in unbroken runs. */
  runs: Vector[][];
  /** The distance between neighbouring members. */
  spacing: number;
  /** Present once the arc has been selected. */
  significance?: number;
}

/** A gap of so many spacings ends a run. Fewer points than the least are a crossing, or noise. */
const MISSING = 9;
const LEAST_RUN = 8;
/** The most points, and their least gap in spacings, that are trimmed from the end of a run as noise or a crossing. */
const LOOSE = { points: 7, gap: 3 };

export function isClosed({ quadratic: [a, b, , d] }: Quadric): boolean {
  return a * d > b * b;
}

interface ArcPoint {
  row: number;
  squared: number;
  foot: Vector;
  order: number;
}

/**
 * The rows within the band of a conic, in their order along it. On a branch the normal turns one way, so its angle
 * gives that order.
 */
function arcPointsOn(quadric: Quadric, kind: QuadricKind, { all, band }: Scene): ArcPoint[] {
  const arcPoints: ArcPoint[] = [];
  for (let row = 0; row < all.length; row++) {
    const squared = sampsonDistance(quadric, all[row]);
    if (squared > band * band) continue;
    const foot = projectOnto(quadric, all[row]);
    const [x, y] = gradientAt(quadric, foot);
    arcPoints.push({ row, squared, foot, order: kind === 'flat' ? foot[0] * y - foot[1] * x : Math.atan2(y, x) });
  }
  return arcPoints.sort((a, b) => a.order - b.order);
}

function trimmed(run: ArcPoint[], gap: number): ArcPoint[] {
  const loose = (arcPoints: ArcPoint[]): number =>
    arcPoints
      .slice(0, LOOSE.points)
      .findLastIndex(
        (arcPoint, at) => at + 1 < arcPoints.length && distanceBetween(arcPoint.foot, arcPoints[at + 1].foot) > gap,
      ) + 1;
  return run.slice(loose(run), run.length - loose(run.toReversed()));
}

/** An open curve keeps its longest run, and a closed one all. Null if there is none. */
export function arcOf(quadric: Quadric, kind: QuadricKind, scene: Scene): Arc | null {
  const arcPoints = arcPointsOn(quadric, kind, scene);
  if (arcPoints.length < LEAST_RUN) return null;
  const gaps = arcPoints.map((arcPoint, at) =>
    distanceBetween(arcPoint.foot, arcPoints[(at + 1) % arcPoints.length].foot),
  );
  // One shape may be sparser than the others.
  const spacing = Math.min(Math.max(scene.spacing, median(gaps)), 4 * scene.spacing);
  const longest = Math.max(MISSING * spacing, 3 * scene.band);
  const start = (kind === 'flat' ? -1 : gaps.findIndex((gap) => gap > longest)) + 1;
  let runs: ArcPoint[][] = [[]];
  for (let at = start; at < start + arcPoints.length; at++) {
    runs[runs.length - 1].push(arcPoints[at % arcPoints.length]);
    if (gaps[at % arcPoints.length] > longest) runs.push([]);
  }
  const whole = runs.length === 1 && kind !== 'flat';
  runs = runs
    .map((run) => (whole ? run : trimmed(run, Math.max(LOOSE.gap * spacing, scene.band))))
    .filter((run) => run.length >= LEAST_RUN);
  if (!isClosed(quadric)) runs = runs.sort((a, b) => b.length - a.length).slice(0, 1);
  if (runs.length === 0) return null;
  return {
    quadric,
    kind,
    members: runs.flat().map(({ row }) => row),
    closeness: runs.flat().map(({ squared }) => 1 - squared / scene.band ** 2 / 2),
    runs: runs.map((run) => [...run, ...(whole ? [run[0]] : [])].map(({ foot }) => foot)),
    spacing,
  };
}

/** Fits the points of the arc and takes its arc again, for as long as that grows. */
export function grow(
  from: Pick<Arc, 'members' | 'closeness'>,
  kind: QuadricKind,
  scene: Scene,
  most: number = 12,
): Arc | null {
  let arc: Arc | null = null;
  for (let round = 0, last = from; round < most; round++) {
    const weights = last.closeness.map((closeness) => (2 * closeness - 1) ** 2 + 0.01);
    arc = arcOf(
      fitPoints(
        kind,
        last.members.map((row) => scene.all[row]),
        weights,
      ),
      kind,
      scene,
    );
    if (!arc || (round > 0 && arc.members.length <= last.members.length)) break;
    last = arc;
  }
  return arc;
}

/** Points `step` apart on each run, from `first` on. */
export function sampleRuns({ quadric, runs }: Pick<Arc, 'quadric' | 'runs'>, step: number, first: number): Vector[][] {
  return runs.map((run) => {
    const points: Vector[] = [];
    let next = first;
    for (let at = 1; at < run.length; at++) {
      const length = distanceBetween(run[at - 1], run[at]);
      for (; next < length; next += step)
        points.push(projectOnto(quadric, addScaled(run[at - 1], next / length, addScaled(run[at], -1, run[at - 1]))));
      next -= length;
    }
    return points;
  });
}

export function pointsOnArc(arc: Arc, step: number): CurvePoint[] {
  return sampleRuns(arc, step, step / 2).flatMap((run) =>
    run.map((point) => ({ point, normal: normalised(gradientAt(arc.quadric, point)) })),
  );
}
