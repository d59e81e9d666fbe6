import { toRows } from '../../../data/matrix.js';
import type { Prototypes, Recipe } from '../../../engine/passes.js';
import type { Run } from '../../../engine/scheduler.js';
import type { Execution } from '../../../engine/select.js';
import type { FitContext, FitResult } from '../../../fitting/context.js';
import { POINT_CENTERS } from '../../../fitting/search/point-space.js';
import { better, Solver } from '../../../fitting/search/solver.js';
import { openSearchSpace } from '../../../fitting/search/space.js';
import { convergenceWarnings } from '../../../fitting/search/warnings.js';
import { sum } from '../../../math/arrays.js';
import { createRandom, type Random } from '../../../math/random.js';
import { distanceBetween, median, type Vector } from '../../../math/vectors.js';
import type { GivenShellOptions } from '../common/options.js';
import type { Scene } from '../common/scene.js';
import { sampleScene, shapesResult } from '../common/search.js';
import { describeQuadric } from './describe.js';
import { propose } from './proposals.js';
import { type Quadric, quadricPrototypes, quadricsOf, sampsonDistance, withOrigin } from './quadric.js';
import type { QuadricKind } from './quadric-fit.js';
import { quadricUpdate } from './quadric-update.js';

const MOST_POINTS = 4000;
/** The most that one point counts against a choice of shells, in squared bands. */
const CAP = 4;

/**
 * Chooses shells greedily, each time the one that explains the most of what is left. Then each in turn is chosen
 * again, given the others.
 */
function choose(
  candidates: readonly Quadric[],
  clusters: number,
  { all, band }: Scene,
): { chosen: Quadric[]; costs: Float64Array } {
  const tables = candidates.map((quadric) =>
    Float64Array.from(all, (point) => Math.min(CAP, sampsonDistance(quadric, point) / band ** 2)),
  );
  const costsOf = (picks: readonly number[]): Float64Array =>
    picks.reduce(
      (least, pick) => least.map((cost, row) => Math.min(cost, tables[pick][row])),
      new Float64Array(all.length).fill(CAP),
    );
  const picks: number[] = [];
  for (let turn = 0; turn < 3 * clusters; turn++) {
    const others = picks.filter((_, at) => at !== turn % clusters);
    const costs = costsOf(others);
    const totals = tables.map((table, pick) =>
      others.includes(pick)
        ? Number.POSITIVE_INFINITY
        : table.reduce((total, cost, row) => total + Math.min(cost, costs[row]), 0),
    );
    picks[turn % clusters] = totals.indexOf(Math.min(...totals));
  }
  return { chosen: picks.map((pick) => candidates[pick]), costs: costsOf(picks) };
}

/** Proposes shells on all points, and then twice more on those that the best choice leaves. */
async function seedShells(
  scene: Scene,
  known: readonly Quadric[],
  kind: QuadricKind,
  options: GivenShellOptions & { clusters: number },
  random: Random,
  execution: Execution,
): Promise<Quadric[]> {
  let best = { chosen: [...known], costs: new Float64Array(scene.all.length).fill(CAP) as Float64Array };
  for (let round = 0; round < 3; round++) {
    const free = Uint8Array.from(best.costs, (cost) => Number(cost >= CAP));
    if (round > 0 && sum(free) < scene.all.length / 50) break;
    const proposals = await propose(
      scene,
      free,
      [
        ['sphere', kind],
        [kind, kind],
      ],
      Math.max(options.prototypes, options.clusters),
      random,
      execution,
    );
    best = choose([...best.chosen, ...proposals.map(({ quadric }) => quadric)], options.clusters, scene);
  }
  return best.chosen;
}

/** Gives each thing the points within `reach` that are nearer to it than to the others. */
function split<Thing>(
  { all }: Scene,
  things: readonly Thing[],
  distance: (thing: Thing, point: Vector) => number,
  reach: number = Number.POSITIVE_INFINITY,
): number[][] {
  const parts = things.map((): number[] => []);
  for (const [row, point] of all.entries()) {
    const distances = things.map((thing) => distance(thing, point));
    const least = Math.min(...distances);
    if (least <= reach) parts[distances.indexOf(least)].push(row);
  }
  return parts;
}

/** About each center, a sphere through the points that are nearest to it. */
function spheresAbout(scene: Scene, centers: readonly Vector[]): Quadric[] {
  const parts = split(scene, centers, distanceBetween);
  return centers.map((origin, i) => {
    const radius = median(parts[i].map((row) => distanceBetween(scene.all[row], origin))) || scene.band * (i + 1);
    const quadratic = origin.flatMap((_, j) => origin.map((_other, k) => Number(j === k) / (2 * radius)));
    return { origin, quadratic, linear: origin.map(() => 0), constant: -radius / 2 };
  });
}

export async function fitShells(
  context: FitContext,
  options: GivenShellOptions & { clusters: number; round: boolean },
  recipeOf: (options: GivenShellOptions) => Recipe,
): Promise<FitResult<GivenShellOptions>> {
  const { settings, execution } = context;
  const { dataset, initialCenters } = context.data;
  const { clusters, round, possibilistic } = options;
  const kind: QuadricKind = round ? 'sphere' : dataset.features === 2 ? 'conic' : 'quadric';
  const sampled = await sampleScene(context, options, MOST_POINTS);
  const { scene } = sampled;
  const { band } = scene;
  const solver = new Solver(context, await openSearchSpace(context, POINT_CENTERS), clusters);
  const settle = (quadrics: readonly Quadric[], banded: boolean): Promise<Run> =>
    solver.iterate({
      recipe: recipeOf({ ...options, possibilistic: banded }),
      update: quadricUpdate(kind),
      start: quadricPrototypes(
        quadrics,
        quadrics.map(() => band ** 2),
      ),
    });
  const fromCenters = ({ centers }: Prototypes): Promise<Run> =>
    settle(spheresAbout(scene, toRows(centers, dataset.features)), false);
  const random = createRandom(settings.seed);
  const seeded = (known: readonly Quadric[]): Promise<Quadric[]> =>
    seedShells(scene, known, kind, options, random, execution);

  let run = await solver.bestOf(fromCenters);
  if (!initialCenters) run = better(run, await settle(await seeded([]), false));
  // Noise drags the fuzzy shells about, so those are only some of the possibilistic ones' candidates.
  if (possibilistic)
    run = await settle(initialCenters ? quadricsOf(run.prototypes) : await seeded(quadricsOf(run.prototypes)), true);
  await context.runs.checkpoint?.save();

  const quadrics = quadricsOf(run.prototypes);
  const members = split(scene, quadrics, sampsonDistance, possibilistic ? CAP * band ** 2 : undefined);
  const described = quadrics.map((quadric, i) =>
    describeQuadric(quadric, members[i], scene, band, round ? 'sphere' : 'quadric'),
  );
  // The shells stay as they were fitted, whatever simpler type they were given.
  const kept = quadrics.map((quadric, i) => withOrigin(quadric, described[i].quadric.origin));
  const prototypes = quadricPrototypes(
    kept,
    kept.map(() => band ** 2),
  );
  const result = shapesResult(context, sampled, {
    prototypes,
    shapes: described.map(({ shape }) => shape),
    members,
    band,
    iterations: run.iterations,
    converged: true,
  });
  return { ...result, ...solver.endOf(run), warnings: convergenceWarnings(run, settings) };
}
