/** The space of sparse rows. Its centers are points among the features, and its loops keep them on the back end. */

import type { Prototypes } from '../../engine/passes.js';
import type { BackendName, Sweeper } from '../../engine/session.js';
import type { SparseSession } from '../../engine/sparse-session.js';
import { withNearest } from '../../model/nearest.js';
import { sessionLabeller } from '../../rows/labelling.js';
import type { FitContext } from '../context.js';
import { pointSpace, sphereOf } from '../search/point-space.js';
import type { SearchSpace } from '../search/space.js';
import { SparseCenters } from './centers.js';
import { openScoring } from './scoring.js';
import { SparseSeeder } from './seeder.js';

/**
 * The share of the usual gain at which a run stops. Nearly all the scatter of sparse rows is noise that no move gains.
 */
const GAIN_SHARE = 0.05;

export async function open(context: FitContext): Promise<SearchSpace> {
  const { data, settings, search, finalGain, execution, warnings } = context;
  const seeder = new SparseSeeder(context);
  context.defer(() => seeder.close());
  if (!data.initialCenters) await seeder.searchAhead();
  const session = (await data.dataset.open(data.distinct.rows, execution, warnings)) as SparseSession;
  const centers = new SparseCenters(data, session, sphereOf(data));
  const sweeper: Sweeper = {
    get backend(): BackendName {
      return session.backend;
    },
    get epsilon(): number {
      return session.epsilon;
    },
    sweep: (recipe, prototypes) =>
      session.tally(withNearest(recipe, prototypes.clusters, settings.nearest), prototypes),
    loop: (plan) => centers.loop({ ...plan, recipe: withNearest(plan.recipe, plan.start.clusters, settings.nearest) }),
  };
  const space = pointSpace(context, data.dataset, session, seeder);
  async function starts(clusters: number): Promise<Prototypes[]> {
    if (data.initialCenters) return seeder.starts(clusters);
    const { sample, labels } = await seeder.partitions(clusters);
    if (!search.isLocal || settings.init !== 'kmeans++')
      return labels.map((own) => centers.ofSample(sample, own, clusters));
    const found: Prototypes[] = [];
    for (const own of labels) found.push(await centers.partitionFrom(sample, own, clusters, space));
    return found;
  }
  let scoring: ReturnType<typeof openScoring> | undefined;
  return {
    ...space,
    sweeper,
    starts,
    startsCoincide: () => centers.coincide,
    labeller: async (model) => sessionLabeller(session, model.recipe, centers.restore(model)),
    minGain: search.isLocal ? GAIN_SHARE * finalGain : 0,
    async indices(run) {
      scoring ??= openScoring(context);
      return (await scoring)(run);
    },
  };
}
