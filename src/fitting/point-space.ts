/** The usual form: a prototype is a point among the features, with any metric and scalars of its own. */

import { hostParts, openSession } from '../backends/open.js';
import { REACH } from '../data/frame.js';
import type { Sample } from '../data/points.js';
import { plainWalk } from '../engine/online-pass.js';
import { metricCount, RULES } from '../engine/passes.js';
import type { Session } from '../engine/session.js';
import { partitionRows, sessionLabeller } from '../model/labelling.js';
import type { Kept, Labeller, Space, SweptForm } from '../model/representation.js';
import { restorePrototypes, storePrototypes } from '../model/stored.js';
import { Seeds } from './seeding/seeder.js';

/** Every candidate of a scan is scored on the same rows: all of them, or a sample of this size. */
export const SCORED_ROWS = 5000;

function labellerOn(session: Session, model: Kept): Labeller {
  return sessionLabeller(session, model.recipe, restorePrototypes(model, model.embedding));
}

export const POINTS: SweptForm = {
  async open(prepared, settings, venue, warnings): Promise<Space> {
    const { dataset, distinct, moments, embedding } = prepared;
    const { features } = dataset;
    const session = await openSession(dataset, distinct.rows, venue, warnings);
    const seeds = new Seeds(prepared, settings, venue);
    let scored: Sample | undefined;
    return {
      sweeper: session,
      walk: plainWalk(dataset),
      seeds,
      area: dataset.frame.unit ** 2,
      spread: moments.spread,
      dimensions: features,
      explicit: true,
      starts: (clusters) => seeds.starts(clusters),
      async separation({ recipe, prototypes }) {
        const distance = (await hostParts()).DISTANCES[recipe.distance];
        return (i, k, limit) =>
          distance(prototypes.centers.subarray(i * features, (i + 1) * features), prototypes, k, limit);
      },
      async scoring({ recipe, prototypes }) {
        scored ??= await seeds.draw(SCORED_ROWS);
        return { rows: await partitionRows(scored, recipe, prototypes, venue), prototypes };
      },
      store: async (prototypes) => storePrototypes(prototypes, dataset.frame, embedding),
      labeller: async (model) => labellerOn(session, model),
      close: () => session.close(),
    };
  },

  async labeller(model, dataset, venue, warnings): Promise<Labeller> {
    return labellerOn(await openSession(dataset, model.centers.length, venue, warnings), model);
  },

  check(model): void {
    const { distance, rule } = model.recipe;
    const { clusters, centers, metric, scalars } = restorePrototypes(model, model.embedding);
    const wanted = Math.max(RULES[rule.name].scalars, { gaussian: 1, quadric: 2 }[distance as string] ?? 0);
    const whole = clusters > 0 && scalars.length === wanted && scalars.every((values) => values.length === clusters);
    if (!whole || metric.length !== clusters * metricCount(model.recipe, model.frame.offset.length)) {
      throw new Error('its state is incomplete');
    }
    if (!centers.every((value) => Math.abs(value) <= REACH)) throw new Error('a center is out of range');
  },
};
