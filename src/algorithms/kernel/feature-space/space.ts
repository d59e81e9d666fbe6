/** A fit in a kernel's feature space. */

import { loadReference } from '../../../backends/open.js';
import { openMultiplier } from '../../../backends/open-for-work.js';
import { fromWorking } from '../../../data/frame.js';
import { toRows } from '../../../data/matrix.js';
import { allRows, pickRows } from '../../../data/subsets.js';
import { constantsOf, type Prototypes, pointPrototypes } from '../../../engine/passes.js';
import { type Warning, warning } from '../../../errors.js';
import type { FitContext } from '../../../fitting/context.js';
import type { Settings } from '../../../fitting/options/common.js';
import { scoredRows } from '../../../fitting/search/point-space.js';
import { SearchingSeeder } from '../../../fitting/search/seeding/searching-seeder.js';
import { drawRows, Seeder } from '../../../fitting/search/seeding/seeder.js';
import type { SearchSpace } from '../../../fitting/search/space.js';
import { createRandom } from '../../../math/random.js';
import type { PartitionedRows } from '../../../metrics/indices.js';
import { partitionBy } from '../../../model/partition.js';
import { plainList, type StoredPrototypes } from '../../../model/stored.js';
import { phrase, setting } from '../../../phrase.js';
import { datasetOf } from '../../../rows/host-points.js';
import { count } from '../../../text.js';
import { chooseKernel, defaultWidth, kernelWarnings } from '../kernels/choice.js';
import type { KernelOptions } from '../kernels/options.js';
import { squaredUnitOf } from '../kernels/options.js';
import { checkedDiagonal, nearestRows } from '../kernels/precomputed.js';
import { computedSelfValues } from '../model/expansion.js';
import { labellerOn } from '../model/labeller.js';
import { exactSpan } from './exact.js';
import { candidateRows, chooseLandmarks, landmarkSpan } from './landmarks.js';
import { kernelOnlinePass } from './online-pass.js';
import { sketchOf, sketchRows } from './sketch.js';
import { refineStarts } from './starts.js';
import { KernelSweeper, layoutOf } from './sweeper.js';

/** An exact job of more rows than this gets a warning. */
const MANY_ROWS = 30000;
/** The share of the rows' squared spread that the landmarks' span may miss without a warning. */
const MOST_MISSED = 0.25;

export async function openFeatureSpace(
  context: FitContext,
  settings: Settings & KernelOptions,
  widthShare: number,
): Promise<SearchSpace> {
  const { data, execution, warnings } = context;
  const { dataset, initialCenters } = data;
  const { features, checkCancelled, frame } = dataset;
  const { landmarks: most, seed } = settings;
  const parts = await loadReference();
  const sample = await drawRows(data, sketchRows(data.clusters), seed);
  const width = (): number => defaultWidth(sample, widthShare);
  const chosen = chooseKernel(settings, data, width);
  const { kernel } = chosen;
  const rows = await (most ? drawRows(data, candidateRows(most), seed) : allRows(dataset));
  const diagonal = kernel.name === 'precomputed' ? await checkedDiagonal(rows, dataset) : null;
  const selfProducts = diagonal ?? (await computedSelfValues(kernel))(rows, 0);

  const columns = diagonal && nearestRows(sample, diagonal);
  const between = (a: number, b: number): number =>
    parts.KERNELS[kernel.name](kernel, sample, a, sample, columns?.[b] ?? b);
  // The linear kernel's coordinates are the features, so it starts exactly as its plain algorithm does.
  const sketch = settings.kernel === 'linear' ? null : await sketchOf(sample, between, data);
  const isSearched = !sketch && context.search.isLocal;
  const seeder = isSearched
    ? new SearchingSeeder(context)
    : new Seeder(sketch?.data ?? context.data, settings, execution);
  const { spread } = seeder.moments;
  if (sketch) warnings.push(...kernelWarnings(chosen, data, rows, spread ** 2 / sketch.square, width));
  const landmarks = most ? await chooseLandmarks(kernel, rows, most, createRandom(seed), dataset) : null;
  warnings.push(...(landmarks ? fewLandmarks(landmarks.missed / spread ** 2, most) : largeJob(dataset.rows)));

  const work = dataset.rows * (most ?? dataset.rows) * (diagonal ? 1 : features + 8);
  const multiplier = await openMultiplier(work, checkCancelled, execution, warnings);
  const span = landmarks
    ? await landmarkSpan(
        kernel,
        landmarks,
        dataset,
        multiplier,
        await openMultiplier(0, checkCancelled, { backend: 'reference' }, []),
      )
    : exactSpan(rows, dataset, selfProducts, multiplier);
  const session = new KernelSweeper(kernel, span, multiplier, parts);
  const startOn = (values: Float64Array): Prototypes => {
    const points = { rows: values.length / features, features, values };
    const identity = Float64Array.from({ length: points.rows ** 2 }, (_, at) => Number(at % (points.rows + 1) === 0));
    return session.startAt(points, identity, diagonal && nearestRows(points, diagonal));
  };

  const store = async (prototypes: Prototypes): Promise<StoredPrototypes> => {
    const { clusters, centers, scalars } = prototypes;
    const evaluated = await session.evaluate(prototypes);
    const { basis, terms, norms, products } = evaluated;
    const [first, length] = layoutOf(evaluated);
    const byCluster = (of: (i: number) => number): number[] => Array.from({ length: clusters }, (_, i) => of(i) + 0);
    const points = diagonal ? [...diagonal.keys()] : terms.indices;
    // A precomputed kernel's features are the products with its rows.
    const places = Float64Array.from({ length: clusters * features }, (_, at) => {
      const i = Math.floor(at / features);
      const j = at % features;
      return diagonal ? products[j * clusters + i] : centers[i * length + j];
    });
    const expansion = {
      kernel,
      points: diagonal ? [] : toRows(pickRows(basis, points).values, features).map(plainList),
      coefficients: points.map((point) => byCluster((i) => centers[i * length + first + point])),
      norms: plainList(norms),
      ...(diagonal && { diagonal: plainList(diagonal) }),
    };
    return {
      centers: fromWorking(frame, places),
      frame,
      state: { metric: [], scalars: scalars.map(plainList), expansion },
    };
  };

  return {
    sweeper: session,
    onlinePass: kernelOnlinePass(session, rows, selfProducts, multiplier),
    seeder,
    squaredUnit: squaredUnitOf({ ...settings, ...chosen.params }, frame.unit, kernel),
    spread,
    dimensions: sketch?.dimensions ?? features,
    params: chosen.params,
    async starts(clusters) {
      if (initialCenters) return [startOn(initialCenters)];
      const starts = await seeder.starts(clusters);
      if (!sketch) return starts.map(({ centers }) => startOn(centers));
      if (clusters === 1) return [startOn(pickRows(sample, [0]).values)];
      return (await refineStarts(sketch, starts, context)).map((weights) => session.startAt(sample, weights, columns));
    },
    separation: ({ prototypes }) => session.separation(prototypes, prototypes),
    async scoring({ recipe, prototypes }) {
      const model = { ...(await store(prototypes)), recipe, transform: null };
      const scored = sketch ? sample : await seeder.draw(scoredRows(features));
      const labeller = await labellerOn(multiplier, model, await datasetOf(scored, checkCancelled));
      const partition = await partitionBy({ ...labeller, close: async () => {} }, sketch?.coordinates ?? scored, model);
      return { rows: partition, prototypes: meansOf(partition, prototypes.clusters, constantsOf(recipe.rule).m) };
    },
    store,
    labeller: (model) => labellerOn(multiplier, model, dataset),
    close: () => multiplier.close(),
  };
}

function meansOf({ sample, memberships }: PartitionedRows, clusters: number, m: number): Prototypes {
  const { rows, features, values, weights } = sample;
  const centers = new Float64Array(clusters * features);
  for (let i = 0, mass = 0; i < clusters; i++, mass = 0) {
    for (let row = 0; row < rows; row++) {
      const weight = weights[row] * memberships[row * clusters + i] ** m;
      mass += weight;
      for (let j = 0, at = i * features; j < features && weight > 0; j++, at++) {
        centers[at] += (weight / mass) * (values[row * features + j] - centers[at]);
      }
    }
  }
  return pointPrototypes(centers, clusters);
}

function largeJob(rows: number): Warning[] {
  const cost = `An exact fit of ${count(rows, 'row')} takes ${Number((rows ** 2 / 1e9).toPrecision(2))} billion kernel values in each iteration, and its model keeps every row.`;
  const message = phrase`${cost} With ${setting('landmarks', 256)}, a batch algorithm takes about ${Math.round(rows / 512)} times fewer.`;
  return rows > MANY_ROWS ? [warning('large-kernel', message)] : [];
}

function fewLandmarks(missed: number, landmarks: number | undefined): Warning[] {
  const message = `The span of ${landmarks} landmarks misses about ${Math.round(100 * Math.min(missed, 1))}% of the variance in feature space. Take more, or a wider kernel.`;
  return missed > MOST_MISSED && Number.isFinite(missed)
    ? [warning('few-landmarks', message, { option: 'landmarks', value: landmarks })]
    : [];
}
