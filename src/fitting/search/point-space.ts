/** The usual representation: a prototype is a point among the features, with any geometry and scalars of its own. */

import { loadReference } from '../../backends/open.js';
import type { Dataset } from '../../data/dataset.js';
import { MAX_WORKING_VALUE, toWorking } from '../../data/frame.js';
import type { Sample } from '../../data/points.js';
import { hostOnlinePass } from '../../engine/host-online-pass.js';
import type { Sphere } from '../../engine/loop.js';
import { DISTANCES, RULES } from '../../engine/parts.js';
import { geometryCount } from '../../engine/passes.js';
import type { ChosenSession } from '../../engine/session.js';
import { sweeperWith } from '../../engine/session.js';
import { squaredDistance } from '../../math/arrays.js';
import { MOST_DENSE, withNearest } from '../../model/nearest.js';
import { partitionRows } from '../../model/partition.js';
import type { Predictor } from '../../model/representation.js';
import { restorePrototypes, storePrototypes } from '../../model/stored.js';
import type { Labeller } from '../../rows/labelling.js';
import { sessionLabeller } from '../../rows/labelling.js';
import type { FitContext } from '../context.js';
import { Seeder } from './seeding/seeder.js';
import type { AlternatingRepresentation, SearchSpace } from './space.js';

/** The most rows that a scan scores its candidates on. A silhouette takes all pairs, so wide rows are fewer. */
export function scoredRows(features: number): number {
  return Math.max(2000, Math.min(5000, Math.floor(Math.sqrt(2 ** 27 / features))));
}

function labellerOn(session: ChosenSession, model: Predictor): Labeller {
  return sessionLabeller(session, model.recipe, restorePrototypes(model, model.transform));
}

/** The sphere on which the rows lie, if they do. */
export function sphereOf({ dataset: { frame, features }, transform }: FitContext['data']): Sphere | undefined {
  const radius = transform?.radius;
  return radius ? { center: toWorking(frame, [new Float64Array(features)]), radius: radius / frame.unit } : undefined;
}

/** The space of the rows that a session holds. */
export function pointSpace(
  { data, execution, settings }: FitContext,
  dataset: Dataset,
  session: ChosenSession,
  seeder: Seeder,
): SearchSpace {
  const { frame, features } = data.dataset;
  let scored: Sample | undefined;
  return {
    sweeper:
      settings.nearest === undefined
        ? session
        : sweeperWith(session, (recipe, clusters) => withNearest(recipe, clusters, settings.nearest)),
    session,
    onlinePass: hostOnlinePass(dataset),
    seeder,
    squaredUnit: frame.unit ** 2,
    spread: data.moments.spread,
    dimensions: features,
    hasPointCenters: true,
    sphere: sphereOf(data),
    starts: (clusters) => seeder.starts(clusters),
    async separation({ recipe, prototypes }) {
      const { centers } = prototypes;
      // The usual distance is not worth a page's loading of all the others.
      if (recipe.distance === 'euclidean')
        return (i, k, limit) => squaredDistance(centers, i, centers, k, features, limit);
      const distance = (await loadReference()).DISTANCE_FORMULAS[recipe.distance];
      return (i, k, limit) => distance(centers.subarray(i * features, (i + 1) * features), prototypes, k, limit);
    },
    async scoring({ recipe, prototypes }) {
      scored ??= await seeder.draw(scoredRows(features));
      return { rows: await partitionRows(scored, recipe, prototypes, execution), prototypes };
    },
    store: async (prototypes) => storePrototypes(prototypes, frame, data.transform),
    labeller: async (model) => labellerOn(session, model),
    close: () => session.close(),
  };
}

/** The clusters, and the rows × features × clusters, from which a search through a tree is the quicker one. */
const TREE_FROM = { clusters: 512, work: 2 ** 33 };

function usesTree(
  { data: { dataset }, settings: { clusters, init }, search }: FitContext,
  { backend }: ChosenSession,
): boolean {
  if (clusters === 'auto' || !search.mayUseTree) return false;
  const isHeavy = clusters >= TREE_FROM.clusters && dataset.rows * dataset.features * clusters >= TREE_FROM.work;
  return clusters > MOST_DENSE || (isHeavy && search.isLocal && init === 'kmeans++' && backend !== 'gpujs');
}

export const POINT_CENTERS: AlternatingRepresentation = {
  async open(context): Promise<SearchSpace> {
    const { data, settings, search, execution, warnings } = context;
    const session = await data.dataset.open(data.distinct.rows, execution, warnings);
    if (usesTree(context, session)) {
      const { treeSpace } = await import('./tree/space.js');
      return treeSpace(context, session, pointSpace);
    }
    if (!search.isLocal) return pointSpace(context, data.dataset, session, new Seeder(data, settings, execution));
    const { searchedSpace } = await import('./sampled-space.js');
    return searchedSpace(context, session, pointSpace);
  },

  async labeller(model, dataset, execution, warnings): Promise<Labeller> {
    return labellerOn(await dataset.open(model.centers.length, execution, warnings), model);
  },

  check(model): void {
    const { distance, rule } = model.recipe;
    const { clusters, centers, geometry, scalars } = restorePrototypes(model, model.transform);
    const wanted = Math.max(RULES[rule.name].scalars, DISTANCES[distance].scalars) + (model.state.limits ? 1 : 0);
    const whole = clusters > 0 && scalars.length === wanted && scalars.every((values) => values.length === clusters);
    if (!whole || geometry.length !== clusters * geometryCount(model.recipe, model.frame.offset.length)) {
      throw new Error('its state is incomplete');
    }
    if (!centers.every((value) => Math.abs(value) <= MAX_WORKING_VALUE)) throw new Error('a center is out of range');
  },
};
