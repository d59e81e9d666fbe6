/** The categorical representation: a prototype is a category for each feature, and a table of distances. */

import { Codebook } from '../../../data/columns/codebook.js';
import { toRows } from '../../../data/matrix.js';
import type { Sample } from '../../../data/points.js';
import { hostOnlinePass } from '../../../engine/host-online-pass.js';
import type { Movement, Update } from '../../../engine/loop.js';
import { type Prototypes, pointPrototypes, type Recipe } from '../../../engine/passes.js';
import type { Run } from '../../../engine/scheduler.js';
import type { ChosenSession } from '../../../engine/session.js';
import type { Settings } from '../../../fitting/options/common.js';
import { drawRows, Seeder } from '../../../fitting/search/seeding/seeder.js';
import type { Solver } from '../../../fitting/search/solver.js';
import type { AlternatingRepresentation, SearchSpace } from '../../../fitting/search/space.js';
import type { Points } from '../../../math/arrays.js';
import { partitionBy } from '../../../model/partition.js';
import type { Coding, InputFormat, Predictor } from '../../../model/representation.js';
import { plainList } from '../../../model/stored.js';
import { datasetOf } from '../../../rows/host-points.js';
import type { Labeller } from '../../../rows/labelling.js';
import { sessionLabeller } from '../../../rows/labelling.js';
import { distinctRows } from '../../../rows/sample.js';
import { withTerms } from '../updates/modes.js';
import { closeCodebook, codedCenters } from './checks.js';
import type { StartOptions } from './options.js';
import { densestModes, oneHot } from './slots.js';
import { modesOfMeans, withoutEmpty } from './starts.js';

/** The most values in the rows that stand for the data, once they are one-hot. */
const SAMPLE_CELLS = 2 ** 20;
const SEEDED_ROWS = 16384;

export interface CategoricalSpace extends SearchSpace {
  /** The first slot of each feature, followed by the number of all slots. A slot is one category of one feature. */
  slotStarts: number[];
  /** The weight of each slot, in rows. */
  frequencies: Float64Array;
  /** Rows that stand for the data, as slots. */
  sample: Sample;
}

export function recipe({ m }: { m: number }): Recipe {
  return { distance: 'categorical', rule: { name: 'fuzzy', m }, sums: 'counts' };
}

function restore({ centers, state }: Predictor): Prototypes {
  const codebook = new Codebook(state.categories);
  const { starts } = codebook;
  const slots = Float64Array.from(
    centers.flatMap((center) => center.map((value, j) => starts[j] + codebook.code(j, value))),
  );
  const scalars = state.scalars.map((values) => Float64Array.from(values));
  return withTerms(
    { ...pointPrototypes(slots, centers.length), scalars },
    starts,
    (i, _j, slot) => state.metric[i][slot],
  );
}

function labellerOn(session: ChosenSession, model: Predictor): Labeller {
  return sessionLabeller(session, model.recipe, restore(model));
}

/**
 * How far the prototypes moved: 1 while a mode changes, and after that the largest change in a table, relative to its
 * largest entry.
 */
async function movement(before: Prototypes, after: Prototypes, epsilon: number): Promise<Movement> {
  const slots = before.geometry.length / before.clusters / 2;
  let change = 0;
  let largest = Number.MIN_VALUE;
  for (const [at, value] of after.geometry.entries()) {
    if (at % (2 * slots) >= slots) continue;
    change = Math.max(change, Math.abs(value - before.geometry[at]));
    largest = Math.max(largest, value, before.geometry[at]);
  }
  const moved = after.centers.some((mode, at) => mode !== before.centers[at]);
  // Scalar 0 may still be on its schedule while no table changes.
  const shift = moved || after.scalars[0]?.[0] !== before.scalars[0]?.[0] ? 1 : change / largest;
  return { shift, beyondRounding: shift - 16 * epsilon };
}

export const CATEGORICAL_MODES: AlternatingRepresentation = {
  inputFormat(_options, state): InputFormat {
    const codebook = new Codebook(state?.categories);
    const coding: Coding = {
      noun: 'categories',
      // Closing the codebook drops the columns of IDs, so it comes before the frame.
      finish: (stats, areChosen) => ({
        warnings: closeCodebook(codebook, stats, areChosen),
        frame: codebook.frame,
      }),
      encodeCenters: (centers) => codedCenters(centers, codebook),
    };
    return { codebook, coding };
  },

  async open(context): Promise<CategoricalSpace> {
    const { data, settings, execution, warnings } = context;
    const { dataset, distinct, initialCenters } = data;
    const { features, checkCancelled, frame, categories: slots } = dataset;
    const { categories, starts } = dataset.stats.schema.codebook as Codebook;
    const meansStart = context.search.isLocal && (settings as Settings & StartOptions).meansStart;
    const frequencies = await dataset.source.sumSlots(dataset);
    const sample = await drawRows(
      data,
      Math.max(512, 4 * data.clusters, Math.floor(SAMPLE_CELLS / slots)),
      settings.seed,
    );
    const oneHotRows = { ...oneHot(sample, slots), weights: sample.weights };
    const explicit = await datasetOf(oneHotRows, checkCancelled);
    const mean = frequencies.map((weight) => (Math.SQRT1_2 * weight * dataset.unitWeight) / dataset.totalWeight);
    const moments = { mean, spread: 1, deviations: mean, range: 1 };
    const sampled = {
      dataset: explicit,
      moments,
      transform: null,
      clusters: data.clusters,
      distinct: await distinctRows(explicit, distinct.rows),
      givenCenters: null,
      initialCenters: null,
    };
    const seeder = new Seeder(
      sampled,
      { ...settings, init: settings.init === 'random' ? 'random' : 'kmeans++' },
      execution,
    );
    const session = await dataset.open(distinct.rows, execution, warnings);
    const modesAt = ({ clusters, centers }: Prototypes): Points => ({ rows: clusters, features, values: centers });
    const store: SearchSpace['store'] = async ({ clusters, centers, geometry }) => ({
      centers: toRows(centers, features).map((center) =>
        center.map((slot, j) => categories[j][slot - starts[j]] ?? null),
      ) as number[][],
      frame,
      state: {
        metric: toRows(geometry, geometry.length / clusters).map((table) => plainList(table.slice(0, slots))),
        scalars: [],
        categories,
      },
    });
    return {
      sweeper: Object.assign(session, {
        movement: (before: Prototypes, after: Prototypes) => movement(before, after, session.epsilon),
      }),
      onlinePass: hostOnlinePass(dataset),
      seeder,
      squaredUnit: 1,
      spread: 1,
      dimensions: features,
      params: { meansStart },
      slotStarts: starts,
      frequencies,
      sample,
      async starts(clusters) {
        if (initialCenters) return [pointPrototypes(initialCenters, clusters)];
        const dense = settings.init === 'density-peaks';
        const drawn: Float64Array[] = (dense && settings.restarts === 1 ? [] : await seeder.starts(clusters)).map(
          ({ centers }) =>
            Float64Array.from(
              [...centers.keys()].filter((at) => centers[at] > 0),
              (at) => at % slots,
            ),
        );
        if (dense)
          drawn[0] = await densestModes(
            await drawRows(data, SEEDED_ROWS, settings.seed),
            frequencies,
            clusters,
            checkCancelled,
          );
        const fromMeans = meansStart && (await modesOfMeans(context, oneHotRows, starts, clusters));
        if (fromMeans) drawn.push(fromMeans);
        return drawn.map((centers) => pointPrototypes(centers, clusters));
      },
      async separation({ prototypes }) {
        const modes = toRows(prototypes.centers, features);
        return (i, k) => (modes[i].every((mode, j) => mode === modes[k][j]) ? 0 : Number.POSITIVE_INFINITY);
      },
      async scoring({ recipe, prototypes }) {
        const model = { ...(await store(prototypes)), recipe, transform: null };
        const labeller = await CATEGORICAL_MODES.labeller(
          model,
          await datasetOf(sample, checkCancelled, slots),
          execution,
          [],
        );
        return {
          rows: await partitionBy(labeller, oneHotRows, model),
          prototypes: pointPrototypes(oneHot(modesAt(prototypes), slots).values, prototypes.clusters),
        };
      },
      store,
      labeller: async (model) => labellerOn(session, model),
      close: () => session.close(),
    };
  },

  async labeller(model, dataset, execution, warnings): Promise<Labeller> {
    return labellerOn(await dataset.open(model.centers.length, execution, warnings), model);
  },

  coordinates(model) {
    const { clusters, centers } = restore(model);
    const slots = model.state.metric[0].length;
    const modes = oneHot({ rows: clusters, features: centers.length / clusters, values: centers }, slots);
    return { centers: pointPrototypes(modes.values, clusters), of: (rows) => ({ ...rows, ...oneHot(rows, slots) }) };
  },

  check({ centers, frame, state: { categories, metric } }): void {
    const codebook = new Codebook(categories ?? []);
    const whole =
      JSON.stringify([codebook.frame, codebook.categories]) === JSON.stringify([frame, categories]) &&
      metric.length === centers.length &&
      metric.every((table) => table.length === codebook.starts.at(-1) && table.every((entry) => entry >= 0));
    if (!whole) throw new Error('its state is incomplete');
  },
};

/** Runs from each start, and refills the empty clusters of the best run. `begin` gives modes their tables. */
export async function bestModes(
  solver: Solver,
  m: number,
  update: Update,
  begin: (start: Prototypes) => Prototypes,
  denseLead: number,
): Promise<Run> {
  const settle = (start: Prototypes): Promise<Run> =>
    solver.iterate({ recipe: recipe({ m }), update, start: begin(start) });
  const lead = denseLead > 0 && solver.context.settings.init === 'density-peaks' ? denseLead : undefined;
  const run = await solver.bestOf(settle, { apart: true, lead });
  if (!solver.context.search.isLocal) return run;
  return withoutEmpty(run, (solver.space as CategoricalSpace).sample, settle, async (start) => {
    const prototypes = begin(start);
    return { prototypes, sums: await solver.sweep(recipe({ m }), prototypes) };
  });
}
