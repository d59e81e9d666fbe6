/** What a search on a sample adds to the space of points. A fit from given centers never loads it. */

import type { Dataset } from '../../data/dataset.js';
import type { Prototypes, Sums } from '../../engine/passes.js';
import type { ChosenSession } from '../../engine/session.js';
import type { FitContext } from '../context.js';
import { SearchingSeeder } from './seeding/searching-seeder.js';
import type { Seeder } from './seeding/seeder.js';
import type { SampledSpace, SearchSpace } from './space.js';

/** A sample repays its own runs if the data has so many times its rows. */
const SAMPLED_FROM = 2;

/** Makes the space of the rows that a session holds. */
export type SpaceOf = (context: FitContext, dataset: Dataset, session: ChosenSession, seeder: Seeder) => SearchSpace;

/** The space of all rows, which `all` holds, with a seeder that searches on a sample. */
export function searchedSpace(
  context: FitContext,
  all: ChosenSession,
  spaceOf: SpaceOf,
  seeder: SearchingSeeder = new SearchingSeeder(context),
): SearchSpace {
  const { data, settings } = context;
  const space = spaceOf(context, data.dataset, all, seeder);
  if (data.dataset.rows <= seeder.sampleSize()) return space;
  const onSample = async (): Promise<SampledSpace> => {
    context.enter('seeding');
    const { dataset, session, execution } = await seeder.load();
    const there = { ...context, execution };
    return { context: { ...there, data: { ...data, dataset } }, space: spaceOf(there, dataset, session, seeder) };
  };
  const widen = async (centers: Prototypes, sums: Sums): Promise<SearchSpace | null> => {
    const wider = await seeder.widened({ dataset: data.dataset, session: all, sums }, centers);
    return wider && searchedSpace(context, all, spaceOf, wider);
  };
  return {
    ...space,
    ...(data.dataset.rows >= SAMPLED_FROM * seeder.sampleSize() && { onSample }),
    // Only the local search can move a center to where the error is.
    ...(settings.init === 'kmeans++' && { widen }),
  };
}
