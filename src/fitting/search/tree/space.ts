/** The space of a fit with many clusters. */

import type { Run } from '../../../engine/scheduler.js';
import { type ChosenSession, type Sweeper, sweeperWith } from '../../../engine/session.js';
import type { FitContext } from '../../context.js';
import { USUAL_NEAREST } from '../../options/many-clusters.js';
import type { SpaceOf } from '../sampled-space.js';
import type { SearchSpace } from '../space.js';
import { withoutEmptyClusters } from './empty-clusters.js';
import { TreeSeeder } from './seeder.js';
import { withList } from './settle.js';

export function treeSpace(context: FitContext, session: ChosenSession, spaceOf: SpaceOf): SearchSpace {
  const { data, settings, search } = context;
  const seeder = new TreeSeeder(context, session);
  const space = spaceOf(context, data.dataset, session, seeder);
  if (!search.isLocal) return space;
  const nearest = Math.min(settings.nearest ?? USUAL_NEAREST, data.clusters);

  async function probing(): Promise<Sweeper> {
    const { starts } = await seeder.tree();
    const probes = search.effort.tree.probes;
    return sweeperWith(session, (recipe) => withList(recipe, nearest, { starts, probes }));
  }

  const conclude = (run: Run): Promise<Run> =>
    withoutEmptyClusters(context, session, withList(run.recipe, nearest, null), run);
  return { ...space, tree: { probing, conclude } };
}
