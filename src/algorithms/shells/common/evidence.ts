/**
 * Whether a curve in the plane is really there. A count of near points cannot tell it from dense clutter, so this asks
 * how much of it has points that run its way, beside how much of the curves that run alongside it have.
 */
import { sum } from '../../../math/arrays.js';
import { median, type Vector } from '../../../math/vectors.js';
import type { Scene } from './scene.js';

/** A point on a curve, with the curve's normal there. A template of points has no normals. */
export interface CurvePoint {
  point: Vector;
  normal: Vector | null;
}

export interface Evidence {
  /** The share of the curve's points that have a row nearby. */
  coverage: number;
  /** The share of the curve's points that have a row nearby which no other shape has taken. */
  novelty: number;
  /** How closely the curve fits: from −1 for a bare curve to 1 for one that runs right through free points. */
  quality: number;
  /** The log-likelihood ratio of that coverage against the coverage alongside. */
  significance: number;
}

/** The least significance of a shape. Chance does not reach it, even as the best of a long search. */
export const SIGNIFICANT = 18;
/** A curve point looks so many spacings along the curve, each way. */
const WINDOW = 1.5;
/** The offsets, in bands, of the parallel curves that a curve is compared with. */
const ALONGSIDE = [2.2, 4.2, 6.2];
const LEAST_COSINE = Math.cos(Math.PI / 8);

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
}

/** The rows in a curve point's stretch, moved by `offset` along its normal. */
function hitsAt(scene: Scene, { point, normal }: CurvePoint, offset: number, step: number): Hit[] {
  const { band, all } = scene;
  const [normalX, normalY] = normal ?? [Math.SQRT1_2, Math.SQRT1_2];
  const at = Float64Array.of(point[0] + offset * normalX, point[1] + offset * normalY);
  const hits: Hit[] = [];
  for (const row of scene.tree.within(at, normal ? band ** 2 + (step / 2) ** 2 : (1.2 * band) ** 2)) {
    const [x, y] = [all[row][0] - at[0], all[row][1] - at[1]];
    const across = normal ? x * normalX + y * normalY : Math.hypot(x, y) / 1.2;
    const along = x * normalY - y * normalX;
    if (Math.abs(across) > band || (normal && Math.abs(along) > step / 2)) continue;
    const own = normal && scene.normalAt(row);
    if (!own || Math.abs(own[0] * normalX + own[1] * normalY) >= LEAST_COSINE)
      hits.push({ row, across: across / band, ahead: normal !== null && along > 0 });
  }
  return hits;
}

/** Points that are not `free` add to the coverage alone. Below `enough` coverage, no more is worked out. */
export function weighEvidence(
  scene: Scene,
  curvePoints: readonly CurvePoint[],
  step: number,
  free: Uint8Array | null,
  enough: number = 0,
): Evidence {
  const { length } = curvePoints;
  const isFree = ({ row }: Hit): boolean => !free || free[row] === 1;
  const freeHits = (curvePoint: CurvePoint, offset: number): Hit[] =>
    hitsAt(scene, curvePoint, offset * scene.band, step).filter(isFree);
  const all = curvePoints.map((curvePoint) => hitsAt(scene, curvePoint, 0, step));
  const near = all.map((hits) => hits.filter(isFree));
  const [coverage, novelty] = [all, near].map((lists) => lists.filter((hits) => hits.length > 0).length / length);
  const closeness = (hits: Hit[]): number => sum(hits.map(({ across }) => 1 - across ** 2)) / (hits.length || 1);
  const quality =
    sum(all.map((hits, at) => (near[at].length > 0 ? closeness(near[at]) : closeness(hits) / 2))) / length -
    (1 - coverage);
  const found = { coverage, novelty, quality };
  if (!(coverage > enough)) return { ...found, significance: 0 };

  // Each half of a stretch is a trial.
  const trials = sum(curvePoints.map(({ normal }) => (normal ? 2 : 1)));
  const halves = (hits: Hit[]): number => new Set(hits.map(({ ahead }) => ahead)).size;
  const own = new Set(near.flat().map(({ row }) => row));
  const covered = (offset: number): number =>
    sum(curvePoints.map((curvePoint) => halves(freeHits(curvePoint, offset).filter(({ row }) => !own.has(row)))));
  // A median lets one parallel curve pass. The fuller side counts, or the edge of any cloud would be a curve.
  const alongside = Math.max(...[1, -1].map((side) => median(ALONGSIDE.map((offset) => covered(side * offset)))));
  const [share, chance] = [sum(near.map(halves)) / trials, (alongside + 0.5) / (trials + 1)];
  const term = (seen: number, expected: number): number => (seen > 0 ? seen * Math.log(seen / expected) : 0);
  return { ...found, significance: share > chance ? trials * (term(share, chance) + term(1 - share, 1 - chance)) : 0 };
}
