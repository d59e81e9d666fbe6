/** A whole fit, from its options to its model. */

import type { Data } from '../data/matrix.js';
import type { Tuning } from '../engine/session.js';
import type { Model } from '../model/model.js';
import { definedOnly } from '../option-spec.js';
import { rowsOf, withCall } from '../rows/call.js';
import type { Rows } from '../rows/rows.js';
import type { Algorithm } from './algorithm.js';
import type { FitContext, FitResult } from './context.js';
import { buildModel } from './finish/build-model.js';
import { History } from './finish/history.js';
import { labelFit } from './finish/labels.js';
import { warnOfResult } from './finish/warnings.js';
import { outlookOf } from './options/outlook.js';
import { planFit, readCheckpoint } from './options/plan.js';
import { optionsOf, resolveSettings } from './options/settings.js';
import { PhaseReporter } from './phases.js';
import { prepare } from './prepare/prepare.js';
import { alternate } from './search/alternate.js';
import { POINT_CENTERS } from './search/point-space.js';
import type { SearchSpace } from './search/space.js';
import { openSearchSpace } from './search/space.js';

const loadSparseSpace = (): Promise<typeof import('./sparse/space.js')> => import('./sparse/space.js');

/** What the package's own callers may add to a fit. */
export interface FitHooks extends Pick<FitContext, 'onCenters'> {
  tuning?: Tuning;
}

/** Fits any data, under the options that it brings along and those that are given. */
export function runFit(algorithm: Algorithm, data: Data, options: unknown, hooks?: FitHooks): Promise<Model> {
  const rows = rowsOf(data, Object(options).device);
  const known = optionsOf(algorithm);
  const brought = Object.entries(rows.traits.fitDefaults).filter(([name]) => name in known);
  const all = brought.length > 0 ? { ...Object.fromEntries(brought), ...definedOnly(options as object) } : options;
  return fitRows(algorithm, rows, all, hooks);
}

/** Fits rows wherever they lie. */
export async function fitRows(
  algorithm: Algorithm,
  rows: Rows,
  options: unknown,
  { tuning, onCenters }: FitHooks = {},
): Promise<Model> {
  const checked = resolveSettings(algorithm, options);
  return withCall(rows, { ...checked, tuning }, async (begun) => {
    // Options.
    const plan = planFit(algorithm, Object(options), await readCheckpoint(checked.checkpoint));
    const outlook = outlookOf(plan, 'method' in algorithm && algorithm.representation === POINT_CENTERS);
    const call = { ...begun, execution: { ...begun.execution, outlook } };
    const history = new History();
    const settings = { ...plan.settings, onProgress: history.around(checked.onProgress) };
    const phases = new PhaseReporter(settings.onPhase);

    // Prepare.
    phases.enter('reading');
    const data = await prepare(rows, plan, call, phases);
    const context: FitContext = {
      ...call,
      ...plan,
      settings: { ...settings, init: data.givenCenters ?? settings.init },
      data,
      runs: { count: 0 },
      onCenters,
      enter: phases.enter,
    };

    if (plan.limits) {
      const { checkFeasible } = await import('./limits/bounds.js');
      checkFeasible(context, plan.limits);
    }

    // Search.
    phases.enter('loading');
    let space: SearchSpace | undefined;
    let found: FitResult;
    if ('method' in algorithm) {
      const representation = data.dataset.source.traits.isSparse ? await loadSparseSpace() : algorithm.representation;
      space = await openSearchSpace(context, representation);
      found = await alternate(algorithm, context, space);
    } else found = await algorithm.search(context, { ...settings });

    // Finish.
    phases.enter('labelling');
    const { result, labels } = await labelFit(context, found, space);
    await warnOfResult(context, result, labels, space);
    return history.keepFor(buildModel(context, result, labels), result.runId);
  });
}
