/** The usual representation: a prototype is a point among the features, with any metric and scalars of its own. */

import { loadReference, openSession } from '../backends/open.js';
import { MAX_WORKING_VALUE } from '../data/frame.js';
import type { Sample } from '../data/points.js';
import { hostOnlinePass } from '../engine/online-pass.js';
import { metricCount, RULES } from '../engine/passes.js';
import type { Session } from '../engine/session.js';
import { partitionRows, sessionLabeller } from '../model/labelling.js';
import type { Labeller, Predictor } from '../model/representation.js';
import { restorePrototypes, storePrototypes } from '../model/stored.js';
import type { AlternatingRepresentation, SearchSpace } from './search-space.js';
import { Seeder } from './seeding/seeder.js';

/** The most rows that a scan scores its candidates on. It is the same sample for all of them. */
export const SCORED_ROWS = 5000;

function labellerOn(session: Session, model: Predictor): Labeller {
  return sessionLabeller(session, model.recipe, restorePrototypes(model, model.embedding));
}

export const POINT_CENTERS: AlternatingRepresentation = {
  async open({ data, settings, execution, warnings }): Promise<SearchSpace> {
    const { dataset, distinct, moments, embedding } = data;
    const { features } = dataset;
    const session = await openSession(dataset, distinct.rows, execution, warnings);
    const seeder = new Seeder(data, settings, execution);
    let scored: Sample | undefined;
    return {
      sweeper: session,
      onlinePass: hostOnlinePass(dataset),
      seeder,
      squaredUnit: dataset.frame.unit ** 2,
      spread: moments.spread,
      dimensions: features,
      explicit: true,
      starts: (clusters) => seeder.starts(clusters),
      async separation({ recipe, prototypes }) {
        const distance = (await loadReference()).DISTANCES[recipe.distance];
        return (i, k, limit) =>
          distance(prototypes.centers.subarray(i * features, (i + 1) * features), prototypes, k, limit);
      },
      async scoring({ recipe, prototypes }) {
        scored ??= await seeder.draw(SCORED_ROWS);
        return { rows: await partitionRows(scored, recipe, prototypes, execution), prototypes };
      },
      store: async (prototypes) => storePrototypes(prototypes, dataset.frame, embedding),
      labeller: async (model) => labellerOn(session, model),
      close: () => session.close(),
    };
  },

  async labeller(model, dataset, execution, warnings): Promise<Labeller> {
    return labellerOn(await openSession(dataset, model.centers.length, execution, warnings), model);
  },

  check(model): void {
    const { distance, rule } = model.recipe;
    const { clusters, centers, metric, scalars } = restorePrototypes(model, model.embedding);
    const wanted = Math.max(RULES[rule.name].scalars, { gaussian: 1, quadric: 2 }[distance as string] ?? 0);
    const whole = clusters > 0 && scalars.length === wanted && scalars.every((values) => values.length === clusters);
    if (!whole || metric.length !== clusters * metricCount(model.recipe, model.frame.offset.length)) {
      throw new Error('its state is incomplete');
    }
    if (!centers.every((value) => Math.abs(value) <= MAX_WORKING_VALUE)) throw new Error('a center is out of range');
  },
};
