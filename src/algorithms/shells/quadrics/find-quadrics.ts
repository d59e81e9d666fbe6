import type { Update } from '../../../engine/loop.js';
import type { Prototypes, Sums } from '../../../engine/passes.js';
import type { FitContext, FitResult } from '../../../fitting/context.js';
import { POINT_CENTERS } from '../../../fitting/search/point-space.js';
import { Solver } from '../../../fitting/search/solver.js';
import { openSearchSpace } from '../../../fitting/search/space.js';
import { createRandom } from '../../../math/random.js';
import { distanceBetween } from '../../../math/vectors.js';
import type { BoundaryOptions, SurfaceOptions } from '../common/options.js';
import { bandedQuadrics } from '../common/representation.js';
import type { Lengths } from '../common/scene.js';
import { beginSearch, type FoundShapes, sampleScene, shapesResult } from '../common/search.js';
import { BoundaryDetector } from '../curves/boundary-detector.js';
import { findSurfaces } from '../patches/surface-search.js';
import { type DescribedQuadric, describeQuadric } from './describe.js';
import { quadricPrototypes, quadricsOf, withOrigin } from './quadric.js';
import { nextQuadrics } from './quadric-update.js';

const MOST_POINTS = 20000;

function foundOf(
  described: readonly DescribedQuadric[],
  band: number,
  bands: number[] = described.map(() => band),
): Pick<FoundShapes, 'prototypes' | 'shapes' | 'band'> {
  const prototypes = quadricPrototypes(
    described.map(({ quadric }) => quadric),
    bands.map((own) => own ** 2),
    described.map(({ extent }) => extent),
  );
  return { prototypes, shapes: described.map(({ shape }) => shape), band };
}

export async function findBoundaries(context: FitContext, options: BoundaryOptions): Promise<FitResult<Lengths>> {
  const { seed, maxIterations } = context.settings;
  const onIteration = beginSearch(context);
  const sampled = await sampleScene(context, options, MOST_POINTS);
  const { scene } = sampled;
  const search = {
    ...options,
    conics: !options.circular,
    minSignificance: options.minSignificance ?? 0,
    maxIterations,
    onIteration,
  };
  const detection = new BoundaryDetector(scene, search, createRandom(seed), context.execution);
  const arcs = await detection.run();
  const described = arcs.map(({ quadric, members, kind }) =>
    describeQuadric(quadric, members, scene, scene.band, kind === 'conic' ? 'quadric' : kind),
  );
  const { iterations, converged } = detection;
  return shapesResult(context, sampled, {
    ...foundOf(described, scene.band),
    shapes: described.map(({ shape }, i) => ({ ...shape, significance: arcs[i].significance })),
    members: arcs.map(({ members }) => members),
    iterations,
    converged,
  });
}

export async function findPatches(
  context: FitContext,
  options: SurfaceOptions,
  curved: boolean,
): Promise<FitResult<Lengths>> {
  const { settings, execution } = context;
  const { dataset } = context.data;
  const sampled = await sampleScene(context, options, MOST_POINTS);
  const { scene } = sampled;
  const search = {
    curved,
    prototypes: options.prototypes,
    minClusterSize: Math.max(10, options.minShare * scene.all.length),
    band: options.band && options.band / dataset.frame.unit,
  };
  const { surfaces, band } = await findSurfaces(scene, search, createRandom(settings.seed), execution);

  // The final fit, to all points. Each shell ends where its points do, and looks no farther than half the band.
  const extents = surfaces.map(({ quadric, rows }) =>
    Math.max(...rows.map((row) => distanceBetween(scene.all[row], quadric.origin))),
  );
  const start = quadricPrototypes(
    surfaces.map(({ quadric }) => quadric),
    surfaces.map((surface) => (surface.band / 2) ** 2),
    extents,
  );
  const update: Update = {
    apply: (prototypes: Prototypes, sums: Sums): Prototypes => {
      const next = nextQuadrics(quadricsOf(prototypes), (i) => surfaces[i].kind, sums);
      return {
        ...quadricPrototypes(
          next.map((quadric, i) => withOrigin(quadric, surfaces[i].quadric.origin)),
          [],
        ),
        scalars: prototypes.scalars,
      };
    },
  };
  const exhaustive = { ...context, settings: { ...settings, tolerance: 0 } };
  const space = await openSearchSpace(exhaustive, POINT_CENTERS);
  const run =
    surfaces.length > 0
      ? await new Solver(exhaustive, space, surfaces.length).iterate({ recipe: bandedQuadrics(), update, start })
      : null;
  await context.runs.checkpoint?.save();
  const described = quadricsOf(run?.prototypes ?? start).map((quadric, i) =>
    describeQuadric(
      quadric,
      surfaces[i].rows,
      scene,
      surfaces[i].band,
      surfaces[i].kind === 'flat' ? 'flat' : 'quadric',
    ),
  );
  const found = {
    ...foundOf(
      described,
      band,
      surfaces.map((surface) => surface.band),
    ),
    members: surfaces.map(({ rows }) => rows),
    iterations: run?.iterations ?? 0,
    converged: true,
  };
  return shapesResult(context, sampled, found);
}
