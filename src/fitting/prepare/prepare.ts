import { type Frame, MAX_WORKING_VALUE, toWorking } from '../../data/frame.js';
import { budgetOf } from '../../data/memory.js';
import type { Sample } from '../../data/points.js';
import { directionOf } from '../../data/schema.js';
import { readOnce } from '../../data/sources/input.js';
import type { Input } from '../../data/sources/reader.js';
import type { DataStats } from '../../data/stats/stats.js';
import { rowTransformOf } from '../../data/transforms/list.js';
import { mapLoggedCenters, signedLog } from '../../data/transforms/log.js';
import { type RowTransform, transformCenters } from '../../data/transforms/row-transform.js';
import type { Moments, Scaling } from '../../data/transforms/scaling.js';
import { InputError, optionError } from '../../errors.js';
import { canKeep, offeringKeep } from '../../model/missing.js';
import type { Representation } from '../../model/representation.js';
import { type Phrase, phrase, setting } from '../../phrase.js';
import type { Call, MeasuredRows, MeasureRequest, Rows } from '../../rows/rows.js';
import { distinctRows } from '../../rows/sample.js';
import { count, show } from '../../text.js';
import type { AlgorithmSpec } from '../algorithm-spec.js';
import { MAX_CENTER_VALUES, MAX_LADDER_CLUSTERS, MAX_SCANNED_CLUSTERS } from '../options/common.js';
import { columnsOf } from '../options/earlier-model.js';
import type { FitPlan } from '../options/plan.js';
import type { PhaseReporter } from '../phases.js';
import { columnWarnings, directionWarnings, readingWarnings } from './data-warnings.js';
import { featureFactors, frameOf } from './frame.js';
import type { Framed } from './strays.js';

const loadMatching = (): Promise<typeof import('./earlier-centers.js')> => import('./earlier-centers.js');

/** The data of a fit, checked and measured. */
export interface TrainingData {
  dataset: MeasuredRows;
  moments: Moments;
  transform: RowTransform | null;
  /** The number of clusters that the fit's samples are sized for: the given one, or a scan's usual most. */
  clusters: number;
  /** Distinct rows, as many as there may be clusters. */
  distinct: Sample;
  /** The centers of `init`, in the features of these rows: in the data's units, and in working coordinates. */
  givenCenters: FitPlan['givenCenters'];
  initialCenters: Float64Array | null;
}

/** The moments of rows of codes, which have no mean or spread. */
const NO_MOMENTS: Moments = { mean: new Float64Array(0), spread: 0, deviations: new Float64Array(0), range: 0 };

/** What the preparation of rows goes by. `loadData` has no algorithm, and makes one up. */
export type DataPlan = Pick<
  FitPlan,
  'settings' | 'transforms' | 'givenCenters' | 'earlier' | 'warnsOfUnits' | 'fencesStrays' | 'areColumnsChosen'
> & {
  algorithm: Pick<AlgorithmSpec, 'name' | 'tags' | 'minFeatures' | 'maxFeatures'> & {
    representation: Pick<Representation, 'inputFormat' | 'compareRows'>;
  };
};

/** Checks and measures the data of a fit. All that can be wrong with it is found here, before a back end starts. */
export async function prepare(rows: Rows, plan: DataPlan, call: Call, phases?: PhaseReporter): Promise<TrainingData> {
  const { algorithm, settings, transforms, earlier } = plan;
  const { features, weights = null, missing, scale, clusters, minClusters, maxClusters, memoryLimit } = settings;
  const { keepsOrigin, check, coding, ...format } = algorithm.representation.inputFormat?.({ ...settings }) ?? {};
  const transform = rowTransformOf(transforms);
  if ((transform || coding) && scale !== 'none') {
    throw optionError(
      'scale',
      scale,
      `is '${scale}', but these rows are ${(coding ?? transform)?.noun}, which cannot be scaled. Leave it out.`,
    );
  }

  // The rows are read several times before a back end has its own copy, so those of a slow source are kept.
  const stores = memoryLimit === undefined ? null : await import('../../data/sources/store.js');
  const kept = (input: Input): Input => {
    if (!stores || !input.isSlow) return input;
    const store = new stores.RowStore(budgetOf(memoryLimit).parsed);
    call.defer(() => store.close());
    return readOnce(input, store);
  };
  const request: MeasureRequest = {
    reading: {
      features: features ?? (earlier && columnsOf(earlier)),
      positional: !features,
      missing,
      ...format,
      transforms,
      fixed: null,
    },
    weights,
    missing: check ? 'skip' : missing,
    clusters: clusters === 'auto' ? MAX_SCANNED_CLUSTERS : clusters,
    around: (input) => phases?.watch(kept(input)) ?? kept(input),
    use: { algorithm, options: settings },
  };
  const measured = await rows.measure(request, call).catch(offeringKeep(algorithm, transform));
  const { stats } = measured;
  check?.(stats);
  checkSize(stats, algorithm, canKeep(algorithm, transform));
  if (clusters !== 'auto' && clusters * stats.features > MAX_CENTER_VALUES) {
    const most = `with ${count(stats.features, 'feature')} there can be at most ${Math.floor(MAX_CENTER_VALUES / stats.features)}`;
    throw optionError('clusters', clusters, `is ${clusters}, but ${most}. Ask for fewer, or reduce the features.`);
  }
  const coded = coding?.finish(stats, plan.areColumnsChosen);
  const scaling: Scaling = {
    method: transform?.movable === false ? 'fixed' : scale,
    keepsOrigin: keepsOrigin ?? false,
    weights: coded || transform ? [] : featureFactors(settings, stats),
  };
  const inFrame = async (own: MeasuredRows): Promise<Framed> => {
    const [frame, moments] = coded ? [coded.frame, NO_MOMENTS] : await frameOf(own, scaling);
    return { dataset: own.inFrame(frame), moments };
  };
  const givenCenters = earlier ? (await loadMatching()).matchCenters(earlier, stats, call.warnings) : plan.givenCenters;
  const centersIn = (frame: Frame): Float64Array | null =>
    givenCenters &&
    checkedCenters(
      coding?.encodeCenters(givenCenters) ?? mapLoggedCenters(givenCenters, stats.schema.transforms, signedLog),
      frame,
      transform,
      stats.hasMissing && Boolean(algorithm.representation.compareRows),
    );
  call.warnings.push(
    ...measured.reader.input.notices,
    ...readingWarnings(stats, settings, canKeep(algorithm, transform)),
  );
  let framed = await inFrame(measured);
  if (plan.fencesStrays) {
    const { withoutStrays } = await import('./strays.js');
    framed = await withoutStrays(framed, { request, call, inFrame, centersIn });
  }
  const { dataset, moments } = framed;
  const isPlain = !transform && !coding && !format.square && !format.anyWidth;
  call.warnings.push(
    ...(isPlain ? await columnWarnings(dataset.stats, dataset.frame, moments, settings, plan.warnsOfUnits) : []),
    ...(plan.warnsOfUnits ? await directionWarnings(dataset.stats) : []),
    ...(coded?.warnings ?? []),
  );
  const initialCenters = centersIn(dataset.frame);
  const fewest = clusters === 'auto' ? (minClusters ?? 2) : clusters;
  const upTo = (bound: number): number =>
    clusters === 'auto'
      ? (maxClusters ?? Math.max(fewest, Math.min(bound, Math.floor(Math.sqrt(dataset.rows)))))
      : clusters;
  const distinct = await distinctRows(dataset, upTo(MAX_LADDER_CLUSTERS));
  if (distinct.rows < fewest) {
    const has = `${count(distinct.rows, 'distinct row')}${weights ? ' with weight' : ''}`;
    const message = `${count(fewest, 'cluster')} were asked for, but the data has only ${has}. Ask for fewer.`;
    throw new InputError('too-many-clusters', message, {
      option: clusters === 'auto' ? 'minClusters' : 'clusters',
      value: fewest,
    });
  }
  return {
    dataset,
    moments,
    transform,
    clusters: Math.min(distinct.rows, upTo(MAX_SCANNED_CLUSTERS)),
    distinct,
    givenCenters,
    initialCenters,
  };
}

function checkSize(
  { schema, rows, features, skipped, totalWeight, min }: DataStats,
  { name, minFeatures = 1, maxFeatures }: DataPlan['algorithm'],
  couldKeep: boolean,
): void {
  if (rows === 0) throw new InputError('no-rows', 'The data has no rows.');
  if (skipped.length === rows) {
    const keep = couldKeep ? phrase`, or pass ${setting('missing', 'keep')}` : '';
    const fault = directionOf(schema.transforms) ? 'a missing value or no direction' : 'a missing value';
    throw new InputError(
      'no-rows',
      phrase`Each of the ${count(rows, 'row')} has ${fault}. Leave out the columns with the most missing values, or fill them in${keep}.`,
    );
  }
  if (!(totalWeight > 1e-140)) {
    throw new InputError(
      'invalid-weights',
      `The weights add up to ${totalWeight || 'zero'}. Give some rows a positive weight.`,
      {
        option: 'weights',
      },
    );
  }
  const empty = min.indexOf(Number.POSITIVE_INFINITY);
  if (empty >= 0) {
    const column = schema.names?.[empty] ?? empty;
    throw new InputError('missing-value', `Column ${show(column)} has no value in any row. Leave it out.`, { column });
  }
  if (features < minFeatures) {
    throw new InputError(
      'too-few-features',
      `The data has ${count(features, 'feature')}, but ${name} takes points of ${minFeatures} or more. Name the coordinates' columns.`,
    );
  }
  if (maxFeatures && features > maxFeatures) {
    const message = `The data has ${count(features, 'feature')}, but ${name} takes at most ${maxFeatures}. Choose or reduce them, or use another algorithm.`;
    throw new InputError('too-many-features', message);
  }
}

function checkedCenters(
  init: readonly ArrayLike<number>[],
  frame: Frame,
  transform: RowTransform | null,
  mayHaveGaps: boolean,
): Float64Array {
  const features = (transform?.restore(frame.offset) ?? frame.offset).length;
  for (const [index, center] of init.entries()) {
    const refuse = (col: number, fault: string | Phrase): never => {
      throw optionError(
        'init',
        center[col],
        phrase`holds ${show(center[col])} in center ${index}, column ${col}, ${fault}.`,
      );
    };
    if (center.length !== features) {
      throw optionError(
        'init',
        center,
        `has ${count(center.length, 'value')} in center ${index}. Give one for each of ${count(features, 'feature')}.`,
      );
    }
    for (let col = 0; col < features; col++)
      if (!Number.isFinite(center[col]) && !(mayHaveGaps && Number.isNaN(center[col])))
        refuse(col, 'which is not a finite number');
    transform?.check(center, refuse);
    const far = toWorking(frame, transformCenters([center], transform)).findIndex(
      (value) => !(Math.abs(value) <= MAX_WORKING_VALUE) && !(mayHaveGaps && Number.isNaN(value)),
    );
    if (far >= 0) refuse(far, 'which is too far from the data');
  }
  return toWorking(frame, transformCenters(init, transform));
}
