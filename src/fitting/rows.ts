import { readable } from '../backends/open.js';
import type { Input } from '../data/contracts.js';
import { Dataset } from '../data/dataset.js';
import type { Data } from '../data/matrix.js';
import { budgetOf } from '../data/memory.js';
import { loadedStats, readOnce, toInput } from '../data/sources/input.js';
import { RowStore } from '../data/sources/store.js';
import { transformedColumns } from '../data/transforms/row-transform.js';
import { countLabels, labelRows } from '../model/labelling.js';
import type { InputFormat } from '../model/representation.js';
import type { FitContext, FitResult } from './context.js';
import { paramsOf, type TrainingLabels } from './finish/build-model.js';
import type { SearchSpace } from './search/space.js';

/** The two steps of a fit that depend on where its rows lie. */
export interface FitRows {
  /** Makes the rows readable in the algorithm's format. */
  open(format: InputFormat, context: Pick<FitContext, 'algorithm' | 'settings' | 'warnings' | 'defer'>): Promise<Input>;
  /** Labels the rows by the result. `space` already holds them on a back end, if the search had one. */
  label(context: FitContext, result: FitResult, space?: SearchSpace): Promise<TrainingLabels>;
  /** Present if `label` also writes files. It gives the same, and writes none. */
  count?(context: FitContext, result: FitResult): Promise<TrainingLabels>;
}

/** The rows of data that this process can read. */
export function localRows(data: Data): FitRows {
  return {
    async open(format, { algorithm, settings, warnings, defer }) {
      const { features, encode, missing, missingValues, device, memoryLimit, signal } = settings;
      // The turn is taken before anything is awaited, so that a `close` that follows the call waits for it.
      const release = await loadedStats.get(data)?.resident?.acquire(signal);
      if (release) defer(release);
      const source = await readable(data, device, warnings);
      const selection = { features, missing, missingValues, ...format };
      let input = encode
        ? await (await import('../data/transforms/encoding.js')).fitEncoding(source, encode, selection)
        : toInput(source, selection);
      const chosen = transformedColumns(algorithm.transform?.({ ...settings }), input.names, warnings);
      if (chosen !== input.names)
        input = { ...toInput(source, { ...selection, features: chosen }), notices: input.notices };
      if (memoryLimit === undefined || !input.slow) return input;
      // A source may be slow to read, and is read several times before a back end has its own copy.
      const store = new RowStore(budgetOf(memoryLimit).parsed);
      defer(() => store.close());
      return readOnce(input, store);
    },
    // The labels come from what the model keeps, exactly as those of `predict` do.
    async label(context, result, space) {
      const { algorithm, execution, warnings } = context;
      const { stats } = context.data.dataset;
      const params = paramsOf(context, result);
      const predictor = { ...result.stored, recipe: algorithm.recipe(params), transform: context.data.transform };
      const dataset = new Dataset(stats, predictor.frame, execution.checkCancelled);
      const labeller = await (space?.labeller(predictor) ??
        algorithm.representation.labeller(predictor, dataset, execution, warnings));
      if (!space) context.defer(() => labeller.close());
      const { labels, outlierThreshold } = await labelRows(labeller, dataset, predictor, params);
      const counts = countLabels(labels, predictor.centers.length, stats.skipped.length);
      return { labels, outlierThreshold, backend: labeller.backend, ...counts };
    },
  };
}
