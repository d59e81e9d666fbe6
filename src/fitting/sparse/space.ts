/** The space of sparse rows. Its centers are points among the features, and its loops keep them on the back end. */

import type { BackendName, Sweeper } from '../../engine/session.js';
import type { SparseSession } from '../../engine/sparse-session.js';
import { withNearest } from '../../model/nearest.js';
import type { FitContext } from '../context.js';
import { pointSpace, sphereOf } from '../search/point-space.js';
import type { SearchSpace } from '../search/space.js';
import { openScoring } from './scoring.js';
import { SparseSeeder } from './seeder.js';

/** The share of the usual gain at which a run stops. Nearly all the scatter of sparse rows is noise that no move gains. */
const GAIN_SHARE = 0.05;

export async function open(context: FitContext): Promise<SearchSpace> {
  const { data, settings, search, finalGain, execution, warnings } = context;
  const sphere = sphereOf(data);
  const seeder = new SparseSeeder(context, sphere);
  if (!data.initialCenters) await seeder.sketch();
  const session = (await data.dataset.open(data.distinct.rows, execution, warnings)) as SparseSession;
  const sweeper: Sweeper = {
    get backend(): BackendName {
      return session.backend;
    },
    get epsilon(): number {
      return session.epsilon;
    },
    sweep: (recipe, prototypes) =>
      session.tally(withNearest(recipe, prototypes.clusters, settings.nearest), prototypes),
    loop: async (plan) =>
      session.loopOfMeans({ ...plan, recipe: withNearest(plan.recipe, plan.start.clusters, settings.nearest) }, sphere),
  };
  let scoring: ReturnType<typeof openScoring> | undefined;
  return {
    ...pointSpace(context, data.dataset, session, seeder),
    sweeper,
    minGain: search.isLocal ? GAIN_SHARE * finalGain : 0,
    async indices(run) {
      scoring ??= openScoring(context);
      return (await scoring)(run);
    },
  };
}
