/** Unsupervised surface fitting (Krishnapuram, Frigui and Nasraoui 1995, V-C), on a sample of the points. */

import type { Execution } from '../../../engine/select.js';
import type { Random } from '../../../math/random.js';
import { distanceBetween, median } from '../../../math/vectors.js';
import type { Scene } from '../common/scene.js';
import { type Quadric, sampsonDistance } from '../quadrics/quadric.js';
import type { QuadricKind } from '../quadrics/quadric-fit.js';
import { FLAT_ENOUGH, fitPatches, type MergeContext, mergePlanes, mergeQuadrics } from './merging.js';
import { connected, LINKS, overSegment, type Patch, patchOf } from './patches.js';

export interface SurfaceSearch {
  /** Whether planes are merged into quadrics. */
  curved: boolean;
  /** The most clusters to begin with. */
  prototypes: number;
  /** The fewest points of the sample on a surface. */
  minClusterSize: number;
  band?: number;
}

export interface Surface {
  quadric: Quadric;
  kind: QuadricKind;
  rows: number[];
  /** The surface's own band, which is wider than the common one if it is a warped plane. */
  band: number;
}

const POINTS_PER_PATCH = { 2: 20, 3: 50 };
/** The default band, in deviations of the patches' scatter. A good fit leaves half of it. */
const DEVIATIONS = 3.5;
const LEAST_BAND = 0.1;
/** The widest band of a warped plane, in common bands. */
const WARPED = 2;
/** The share of the points that a surface of the first round needs to stay. */
const LARGE = 0.05;
const ROUNDS = 5;
/** A surface with a smaller share of points that no larger one explains is a seam between those. */
const OWN = 0.4;
/**
 * How many times more points a surface's band must hold than a layer beside it. Unless it is thin, the same goes for
 * the band's inner and outer half.
 */
const CONTRAST = 2.5;
/** The extent, in bands, from which a surface counts as thin. */
const THIN = 25;

export async function findSurfaces(
  scene: Scene,
  search: SurfaceSearch,
  random: Random,
  execution: Execution,
): Promise<{ surfaces: Surface[]; band: number }> {
  const { rows, features } = scene.points;
  const links = scene.all.map((_, row) => scene.near(row, LINKS).slice(1));
  const perPatch = POINTS_PER_PATCH[features as 2 | 3];
  const cut = async (picks: number[], size: number): Promise<Patch[]> => {
    const clusters = Math.max(1, Math.min(search.prototypes, Math.floor(picks.length / size)));
    return connected(await overSegment(scene, picks, clusters, random, execution), links)
      .filter((piece) => piece.length >= Math.min(perPatch / 3, rows) && piece.length > features)
      .map((piece) => patchOf(scene, piece));
  };
  let patches = await cut([...scene.all.keys()], perPatch);
  const general = search.curved ? 'quadric' : 'flat';
  const scatter = Math.sqrt(median(patches.map((patch) => fitPatches(general, patch).error)) ?? 0);
  const band = search.band ?? Math.max(DEVIATIONS * scatter, LEAST_BAND * scene.spacing);
  const merging: MergeContext = {
    scene,
    links,
    tolerance: (band / 2) ** 2,
    random,
    checkCancelled: execution.checkCancelled,
  };
  let surfaces: Surface[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    // A patch across a crease fits nothing, so what is unexplained is cut again, finer.
    // The first cut is coarse for small things, so at first only large surfaces stay.
    if (round === 1) patches = patches.filter((patch) => patch.rows.length > LARGE * rows);
    const explained = new Set(patches.flatMap((patch) => patch.rows));
    const left = [...scene.all.keys()].filter((row) => !explained.has(row));
    if (round > 0 && round < ROUNDS - 1 && left.length >= search.minClusterSize)
      patches.push(...(await cut(left, 0.7 * perPatch)));
    patches = await mergePlanes(patches, merging, search.curved);
    if (search.curved) patches = await mergeQuadrics(patches, merging);
    const fitted = patches.map((patch): Surface => {
      const flat = fitPatches('flat', patch);
      const best = fitPatches(general, patch);
      const isFlat =
        flat.error <= Math.max(1.5 * best.error, merging.tolerance) || flat.error < (FLAT_ENOUGH * flat.radius) ** 2;
      if (!isFlat) return { quadric: best, kind: general, rows: patch.rows, band };
      const own = search.band ?? Math.min(Math.max(band, DEVIATIONS * Math.sqrt(flat.error)), WARPED * band);
      return {
        quadric: flat,
        kind: 'flat',
        rows: patch.rows,
        band: flat.error < (FLAT_ENOUGH * flat.radius) ** 2 ? own : band,
      };
    });
    surfaces = growRegions(withoutSpurious(fitted, scene, round > 1 ? search.minClusterSize : 0), scene, links);
    patches = surfaces.map((surface) => patchOf(scene, surface.rows));
  }
  return { surfaces: surfaces.filter((surface) => surface.rows.length >= search.minClusterSize), band };
}

/** The surfaces that stand out and have points of their own, the largest first. */
function withoutSpurious(surfaces: Surface[], { all }: Scene, minClusterSize: number): Surface[] {
  const kept: (Surface & { extent: number })[] = [];
  for (const surface of surfaces.sort((a, b) => b.rows.length - a.rows.length)) {
    const { quadric, rows, band } = surface;
    const extent = Math.max(...rows.map((row) => distanceBetween(all[row], quadric.origin)));
    const isTaken = (row: number): boolean =>
      kept.some(
        (other) =>
          sampsonDistance(other.quadric, all[row]) < other.band ** 2 &&
          distanceBetween(all[row], other.quadric.origin) < other.extent + 2 * extent,
      );
    const own = rows.filter((row) => !isTaken(row) && sampsonDistance(quadric, all[row]) < band ** 2).length;
    const distances = all
      .filter((point) => distanceBetween(point, quadric.origin) <= extent)
      .map((point) => Math.sqrt(sampsonDistance(quadric, point)) / band);
    const layer = (from: number, to: number): number =>
      distances.filter((distance) => distance >= from && distance < to).length;
    const standsOut =
      layer(0, 1) >= CONTRAST * layer(1.5, 2.5) && (extent > THIN * band || layer(0, 0.5) >= CONTRAST * layer(0.5, 1));
    if (own >= Math.max(OWN * rows.length, minClusterSize) && standsOut && extent > 3 * band)
      kept.push({ ...surface, extent });
  }
  return kept;
}

/** Spreads each surface from its own points, link by link, over the points in its band that are nearest to it. */
function growRegions(surfaces: readonly Surface[], { all }: Scene, links: readonly number[][]): Surface[] {
  const owners = new Int32Array(all.length).fill(-1);
  const least = new Float64Array(all.length).fill(Number.POSITIVE_INFINITY);
  const around = links.map((others) => [...others]);
  for (const [row, others] of links.entries()) for (const other of others) around[other].push(row);
  for (const [index, { quadric, rows, band }] of surfaces.entries()) {
    const reached = new Set(rows);
    for (const row of reached) {
      const distance = sampsonDistance(quadric, all[row]);
      if (distance >= band ** 2) continue;
      if (distance < least[row]) {
        least[row] = distance;
        owners[row] = index;
      }
      for (const other of around[row]) reached.add(other);
    }
  }
  const pieces = connected(owners, links);
  return surfaces.flatMap((surface, index) => {
    const own = pieces.filter(([row]) => owners[row] === index);
    const largest = Math.max(...own.map(({ length }) => length));
    // Slivers are where its extension crosses another surface.
    const rows = own.filter(({ length }) => length > Math.max(largest / 10, 2 * all[0].length)).flat();
    return rows.length > 0 ? [{ ...surface, rows }] : [];
  });
}
