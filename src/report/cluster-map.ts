/**
 * A layout for rows of which two principal components show little. The clusters lie about as far apart as their means
 * do, but never on each other. A row lies around its own, and is drawn toward those that are nearly as near to it.
 */

import { sum } from '../math/arrays.js';
import { addScaled, distanceBetween, median, type Vector } from '../math/vectors.js';
import type { SampledRow } from './study/sample.js';

const STEPS = 200;
/** The least distance of two clusters, over the usual one between neighbours. */
const ROOM = 0.9;
/**
 * How far rows scatter around their places, and the farthest that one is drawn toward another cluster. Both are shares
 * of the distance to it.
 */
const SCATTER = 0.14;
const MOST_PULL = 0.42;

/** Moves points until their distances are near the wanted ones, the short ones above all. It is stress majorisation. */
function arrange(start: readonly Vector[], wanted: readonly number[][]): Vector[] {
  const points = start.map((point, i) => addScaled(point, 1e-3 * (wanted[i][0] + 1e-9), [Math.cos(i), Math.sin(i)]));
  for (let step = 0; step < STEPS; step++) {
    for (const [i, point] of points.entries()) {
      let total = [0, 0];
      let weights = 0;
      for (const [k, other] of points.entries()) {
        if (k === i) continue;
        const weight = wanted[i][k] ** -4;
        const stretch = wanted[i][k] / (distanceBetween(point, other) || 1);
        total = addScaled(total, weight, addScaled(other, stretch, addScaled(point, -1, other)));
        weights += weight;
      }
      points[i] = total.map((value) => value / weights);
    }
  }
  return points;
}

/** Pushes apart any two points that are nearer than the room. */
function spreadOut(points: Vector[], room: number): void {
  for (let step = 0; step < STEPS; step++) {
    for (let i = 0; i < points.length; i++) {
      for (let k = 0; k < i; k++) {
        const distance = distanceBetween(points[i], points[k]);
        if (distance >= room || distance === 0) continue;
        const push = addScaled([0, 0], (room - distance) / distance / 2, addScaled(points[i], -1, points[k]));
        points[i] = addScaled(points[i], 1, push);
        points[k] = addScaled(points[k], -1, push);
      }
    }
  }
}

function meanOf(vectors: readonly Vector[]): Vector {
  return vectors[0].map((_, col) => sum(vectors.map((own) => own[col])) / vectors.length);
}

/**
 * The places of some rows and of their clusters. `scaled` has the rows' features, and `projected` their principal
 * components. Null if a cluster has no row among them.
 */
export function mapClusters(
  clusters: number,
  rows: readonly SampledRow[],
  scaled: readonly Vector[],
  projected: readonly Vector[],
): { rows: Vector[]; centers: Vector[] } | null {
  const members = Array.from({ length: clusters }, (): number[] => []);
  for (const [at, { strongest }] of rows.entries()) members[strongest.cluster].push(at);
  if (members.some((own) => own.length === 0)) return null;
  const [means, starts] = [scaled, projected].map((all) => members.map((own) => meanOf(own.map((at) => all[at]))));
  const apart = means.map((mean) => means.map((other) => distanceBetween(mean, other)));
  const room = ROOM * median(apart.map((own, i) => Math.min(...own.filter((_, k) => k !== i))));
  if (!(room > 0)) return null;
  const centers = arrange(
    starts,
    apart.map((own) => own.map((distance) => Math.max(room, distance))),
  );
  spreadOut(centers, room);
  const places: Vector[] = [];
  for (const [i, own] of members.entries()) {
    const others = [...centers.keys()].filter((k) => k !== i);
    const leads = own.map((at) => others.map((k) => rows[at].distanceTo(k) - rows[at].distanceTo(i)));
    const usualLead = median(leads.map((row) => Math.min(...row)));
    const offsets = own.map((at) => addScaled(projected[at], -1, starts[i]));
    const usualOffset = median(offsets.map((offset) => Math.hypot(...offset))) || 1;
    for (const [place, at] of own.entries()) {
      const least = Math.min(...leads[place]);
      const rival = centers[others[leads[place].indexOf(least)]];
      const pull = MOST_PULL * Math.exp((-2 * Math.max(0, least)) / usualLead) || 0;
      const pulled = addScaled(
        centers[i],
        (pull * room) / distanceBetween(rival, centers[i]),
        addScaled(rival, -1, centers[i]),
      );
      const length = Math.hypot(...offsets[place]) / usualOffset;
      places[at] = addScaled(pulled, (SCATTER * room) / usualOffset / Math.max(1, length / 2), offsets[place]);
    }
  }
  return { rows: places, centers };
}
