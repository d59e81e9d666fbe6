/**
 * A fit under the kernel of neighbours. Its feature space has a dimension for each cluster:
 * the graph's leading eigenvectors, with each row scaled to length 1 (Ng, Jordan and Weiss 2001).
 * The plain algorithm then runs on those coordinates.
 */

import { openSession } from '../../../backends/open.js';
import type { FaultTolerantGraph } from '../../../backends/open-for-work.js';
import { openGraph } from '../../../backends/open-for-work.js';
import type { Dataset } from '../../../data/dataset.js';
import { fromWorking } from '../../../data/frame.js';
import { toRows } from '../../../data/matrix.js';
import type { Sample } from '../../../data/points.js';
import {
  allRows,
  firstCopies,
  inPieces,
  mergeDuplicates,
  pickRows,
  pickSample,
  pointsFrom,
} from '../../../data/subsets.js';
import { type Assignment, PAIRWISE } from '../../../engine/passes.js';
import type { Execution } from '../../../engine/select.js';
import type { BackendName } from '../../../engine/session.js';
import { optionError, type Warning, warning } from '../../../errors.js';
import type { FitContext } from '../../../fitting/context.js';
import { frameOf } from '../../../fitting/prepare/frame.js';
import { POINT_CENTERS } from '../../../fitting/search/point-space.js';
import type { SearchSpace } from '../../../fitting/search/space.js';
import type { Points } from '../../../math/arrays.js';
import { groupMeans } from '../../../math/groups.js';
import { createRandom, shuffled } from '../../../math/random.js';
import type { Predictor } from '../../../model/representation.js';
import { plainList } from '../../../model/stored.js';
import { optionName, phrase } from '../../../phrase.js';
import { datasetOf } from '../../../rows/host-points.js';
import { scannerFor } from '../../../rows/host-rows.js';
import type { Labeller } from '../../../rows/labelling.js';
import { distinctRows } from '../../../rows/sample.js';
import type { StoredGraph } from '../model/state.js';
import { leadingEigenvectors } from './eigenvectors.js';
import { countPieces, type Embedded, linkPoints, placeRows, toUnitRows } from './graph.js';

const NEIGHBORS = 15;
/** The most clusters. The coarse graph has four nodes for each, and its eigenvectors take their cube. */
const MOST_CLUSTERS = 256;
/** The rows that are placed in the graph at once. */
const PIECE_ROWS = 2 ** 16;

/** The distinct rows in a random order, and each row's place among them, unless some row takes no part. */
async function nodesOf(dataset: Dataset): Promise<{ points: Sample; nodes?: Int32Array }> {
  const all = await allRows(dataset);
  const firsts = firstCopies(all);
  const distinct = mergeDuplicates(all, firsts);
  const order = shuffled([...distinct.weights.keys()], createRandom(0));
  const points = pickSample(distinct, order);
  if (all.rows < dataset.rows || firsts.includes(-1)) return { points };
  const kept = firsts.filter((first, row) => first === row);
  const places = new Int32Array(all.rows);
  for (const [node, at] of order.entries()) places[kept[at]] = node;
  return { points, nodes: firsts.map((first) => places[first]) };
}

export async function openNeighborSpace(context: FitContext, neighbors: number = NEIGHBORS): Promise<SearchSpace> {
  const { data, settings, execution, warnings } = context;
  const { dataset, initialCenters } = data;
  const { features, frame, checkCancelled } = dataset;
  const { clusters } = settings;
  if (clusters === 'auto' || clusters > MOST_CLUSTERS)
    throw optionError(
      'clusters',
      clusters,
      `is ${clusters}, but the kernel of neighbours needs a number, of at most ${MOST_CLUSTERS}.`,
    );

  const { points, nodes } = await nodesOf(dataset);
  const { weights } = points;
  const graph = await openGraph(points.rows ** 2 * features, checkCancelled, execution, warnings);
  context.defer(() => graph.close());
  const { links, widths } = await linkPoints(graph, points, neighbors);
  const pieces = countPieces(links);
  if (pieces > clusters && clusters > 1) {
    const remedy = phrase`Raise ${optionName('clusters')}, or ${optionName('neighbors')} from ${neighbors}.`;
    const text = phrase`The graph of neighbours is in ${pieces} separate pieces, so ${clusters} clusters join them by distance alone. ${remedy}`;
    warnings.push(warning('disconnected-graph', text));
  }
  const coordinates = toUnitRows(await leadingEigenvectors(graph, links, points, clusters, checkCancelled));
  const embedded: Embedded = { points, widths, coordinates, neighbors };

  const placed = await datasetOf({ ...coordinates, weights }, checkCancelled, undefined, scannerFor(execution));
  const given =
    initialCenters && (await placeRows(graph, embedded, { rows: clusters, features, values: initialCenters }));
  const space = await POINT_CENTERS.open({
    ...context,
    execution: { ...execution, backend: graph.backend },
    data: {
      ...data,
      dataset: placed,
      moments: (await frameOf(placed, { method: 'fixed', keepsOrigin: false, weights: [] }))[1],
      distinct: await distinctRows(placed, clusters),
      initialCenters: given?.values ?? null,
    },
  });
  const table = ({ values, features: width }: Points): number[][] => toRows(values, width).map(plainList);
  return {
    ...space,
    params: { neighbors },
    weightUnit: placed.weightUnit,
    cutsWeakLinks: true,
    async store(prototypes) {
      const labels = new Int32Array(points.rows);
      await (await space.labeller({ ...(await space.store(prototypes)), recipe: PAIRWISE, transform: null })).assign({
        labels,
      });
      const stored: StoredGraph = {
        points: table(points),
        widths: plainList(widths),
        coordinates: table(coordinates),
        centers: table({ rows: clusters, features: clusters, values: prototypes.centers }),
        neighbors,
      };
      const state = { metric: [], scalars: prototypes.scalars.map(plainList), graph: stored };
      return { centers: fromWorking(frame, groupMeans(points.values, labels, clusters, weights)), frame, state };
    },
    labeller: async (model) => labellerOn(graph, model, dataset, execution, warnings, nodes),
  };
}

/** Labels rows by their places in a saved graph. */
export async function openLabeller(
  model: Predictor,
  dataset: Dataset,
  execution: Execution,
  warnings: Warning[],
): Promise<Labeller> {
  const work = dataset.rows * (model.state.graph as StoredGraph).points.length * dataset.features;
  return labellerOn(
    await openGraph(work, dataset.checkCancelled, execution, warnings),
    model,
    dataset,
    execution,
    warnings,
  );
}

/** `nodes` spares the search where the rows are known to be the graph's own. */
function labellerOn(
  graph: FaultTolerantGraph,
  { state, recipe }: Predictor,
  dataset: Dataset,
  execution: Execution,
  warnings: Warning[],
  nodes?: Int32Array,
): Labeller {
  const { points, widths, coordinates, centers, neighbors } = state.graph as StoredGraph;
  const { features, checkCancelled } = dataset;
  const clusters = centers.length;
  const embedded = {
    points: pointsFrom(points, features),
    widths: Float64Array.from(widths),
    coordinates: pointsFrom(coordinates, clusters),
    neighbors,
  };
  const scalars = state.scalars.map((values) => Float64Array.from(values));
  const prototypes = {
    clusters,
    centers: pointsFrom(centers, clusters).values,
    geometry: new Float64Array(0),
    scalars,
  };
  return {
    get backend(): BackendName {
      return graph.backend;
    },
    get reason(): string {
      return graph.reason;
    },
    epsilon: graph.epsilon,
    async assign({ labels, totals, memberships, typicalities }: Assignment): Promise<void> {
      for await (const { first, ...piece } of inPieces(dataset, PIECE_ROWS)) {
        const own = nodes && pickRows(embedded.coordinates, [...nodes.subarray(first, first + piece.rows)]);
        const placed = await datasetOf(own ?? (await placeRows(graph, embedded, piece)), checkCancelled);
        const session = await openSession(placed, clusters, { ...execution, backend: graph.backend }, warnings);
        const into = {
          labels: labels.subarray(first),
          totals: totals?.subarray(first),
          memberships: memberships?.subarray(first * clusters),
          typicalities: typicalities?.subarray(first * clusters),
        };
        await session.assign(recipe, prototypes, into).finally(() => session.close());
      }
    },
    close: () => graph.close(),
  };
}
