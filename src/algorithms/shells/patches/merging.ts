/** Compatible cluster merging, of planes and then of quadrics (Krishnapuram, Frigui and Nasraoui 1995, section V). */

import { dot } from '../../../math/arrays.js';
import type { Random } from '../../../math/random.js';
import { addScaled, distanceBetween, normalised, subsample } from '../../../math/vectors.js';
import type { CancellationCheck } from '../../../platform/cancellation.js';
import type { Scene } from '../common/scene.js';
import { twoFlats } from '../quadrics/flats.js';
import { sampsonDistance } from '../quadrics/quadric.js';
import { fitMoments, type QuadricFit, type QuadricKind } from '../quadrics/quadric-fit.js';
import { type Patch, patchOf } from './patches.js';

/** The thresholds of equations 25, 26 and 28: for parallel normals, for lying in one plane, and for closeness. */
const PARALLEL = 0.95;
const LEVEL = 0.05;
const CLOSE = Math.sqrt(3);
/** The cosine of about 25°. Two planes that meet at a wider angle are a crease, which no acceptable quadric has. */
const CREASE = 0.9;
/** The bend, as a share of a surface's radius, below which it is a plane that the sensor has warped. */
export const FLAT_ENOUGH = 0.01;
/** The number of links that make two patches touch. */
const TOUCHING = 3;

export interface MergeContext {
  scene: Scene;
  links: readonly number[][];
  /** The mean squared distance that a good fit may leave. */
  tolerance: number;
  random: Random;
  checkCancelled: CancellationCheck;
}

export function fitPatches(kind: QuadricKind, ...patches: Patch[]): QuadricFit {
  const moments = patches[0].moments.map((_, at) => patches.reduce((sum, patch) => sum + patch.moments[at], 0));
  return fitMoments(
    kind,
    moments,
    patches[0].mean.map(() => 0),
  );
}

/** Whether two patches are close, by equation 28 with its projections squared. */
function areClose(first: Patch, second: Patch): boolean {
  const direction = normalised(addScaled(second.mean, -1, first.mean));
  const reach = ({ values, axes }: Patch): number =>
    Math.sqrt(
      dot(
        values,
        axes.map((axis) => dot(axis, direction) ** 2),
      ),
    );
  return distanceBetween(first.mean, second.mean) <= CLOSE * (reach(first) + reach(second));
}

/** Merges the neighbours of least cost, for as long as any have one. */
async function mergeNeighbours(
  given: readonly Patch[],
  { scene, links, checkCancelled }: MergeContext,
  costOf: (first: Patch, second: Patch) => number | null,
  allows: (merged: Patch) => boolean = () => true,
): Promise<Patch[]> {
  const patches = new Set<Patch>();
  const owners: (Patch | undefined)[] = [];
  let pairs: { both: [Patch, Patch]; cost: number }[] = [];
  const add = (patch: Patch): void => {
    const touches = new Map<Patch | undefined, number>();
    for (const row of patch.rows) owners[row] = patch;
    for (const row of patch.rows)
      for (const other of links[row]) touches.set(owners[other], (touches.get(owners[other]) ?? 0) + 1);
    for (const other of patches) {
      const cost = (touches.get(other) ?? 0) >= TOUCHING || areClose(patch, other) ? costOf(patch, other) : null;
      if (cost !== null) pairs.push({ both: [patch, other], cost });
    }
    patches.add(patch);
  };
  given.forEach(add);
  while (pairs.length > 0) {
    const { both } = pairs.sort((a, b) => b.cost - a.cost).pop() as (typeof pairs)[number];
    const merged = patchOf(
      scene,
      both.flatMap(({ rows }) => rows),
    );
    if (!allows(merged)) continue;
    for (const patch of both) patches.delete(patch);
    pairs = pairs.filter((pair) => pair.both.every((patch) => patches.has(patch)));
    add(merged);
    await checkCancelled();
  }
  return [...patches];
}

/**
 * Merges patches into planes (the paper's CCM). With `strict`, a merged plane must fit within the tolerance, so that a
 * curved surface stays in pieces.
 */
export function mergePlanes(patches: readonly Patch[], merging: MergeContext, strict: boolean): Promise<Patch[]> {
  return mergeNeighbours(patches, merging, (first, second) => {
    const cosine = dot(first.axes[0], second.axes[0]);
    const normal = normalised(addScaled(first.axes[0], Math.sign(cosine), second.axes[0]));
    const step = Math.abs(dot(normal, addScaled(second.mean, -1, first.mean)));
    const { error, linear, origin, radius } = fitPatches('flat', first, second);
    // A small patch's own normal is unsure. What counts is how far each patch lies from the merged plane.
    const strays = [first, second].map(
      ({ mean, values, axes }) =>
        dot(linear, addScaled(mean, -1, origin)) ** 2 +
        dot(
          values,
          axes.map((axis) => dot(axis, linear) ** 2),
        ),
    );
    const warp = Math.min((FLAT_ENOUGH * radius) ** 2, 4 * merging.tolerance);
    if (Math.max(...strays) <= Math.max(merging.tolerance, warp)) return error;
    return !strict && Math.abs(cosine) >= PARALLEL && step <= LEVEL * distanceBetween(first.mean, second.mean)
      ? error
      : null;
  });
}

/** Merges patches into quadrics (the paper's QCCM). */
export function mergeQuadrics(patches: readonly Patch[], merging: MergeContext): Promise<Patch[]> {
  const { scene, tolerance, random } = merging;
  const costOf = (first: Patch, second: Patch): number | null => {
    const fit = fitPatches('quadric', first, second);
    if (fit.error > tolerance) return null;
    // A large patch must not hide that a small one fits badly.
    const smaller = first.rows.length < second.rows.length ? first : second;
    const probes = subsample(smaller.rows, 64);
    const stray =
      probes.reduce((sum, row) => sum + Math.min(sampsonDistance(fit, scene.all[row]), 9 * tolerance), 0) /
      probes.length;
    return stray > tolerance ? null : Math.max(stray, fit.error);
  };
  return mergeNeighbours(patches, merging, costOf, (merged) => {
    const { flats, error } = twoFlats(
      merged.rows.map((row) => scene.all[row]),
      9 * tolerance,
      random,
    );
    const isPair = error <= Math.max(1.2 * fitPatches('quadric', merged).error, tolerance / 8);
    return !isPair || Math.abs(dot(flats[0].normal, flats[1].normal)) > CREASE;
  });
}
