import type { Data, RowSource } from '../../data/matrix.js';
import { budgetOf } from '../../data/memory.js';
import { readOnce, toInput } from '../../data/sources/input.js';
import { RowStore } from '../../data/sources/store.js';
import { listTransforms } from '../../data/transforms/list.js';
import type { BackendName } from '../../engine/session.js';
import { RUN_OPTIONS, type RunOptions } from '../../model/options.js';
import { USUAL_TAGS } from '../../model/tags.js';
import { definedOnly, resolveOptions } from '../../option-spec.js';
import { attachRows } from '../../rows/attached.js';
import { rowsOf } from '../../rows/call.js';
import { ResidentRows } from '../../rows/resident-rows.js';
import { Turns } from '../../rows/turns.js';
import { COMMON_OPTIONS, type CommonOptions, type Settings } from '../options/common.js';
import type { DataPlan } from './prepare.js';
import { prepare } from './prepare.js';

/** The options of `loadData`. A fit of the loaded rows takes them over. */
export type LoadOptions = RunOptions & Pick<CommonOptions, 'features' | 'scale' | 'weights'>;

/** Rows that are checked, scaled and resident on a back end. Any fit, `predict` and `validity` takes them as data. */
export interface LoadedData extends RowSource {
  /** The number of rows, incomplete ones too. */
  readonly rows: number;
  /** The back end that holds them. */
  readonly backend: BackendName;
  /** Frees the back end's memory and threads, once the calls that are under way have ended. */
  close(): Promise<void>;
}

/** Loading refuses what any fit would, and needs nothing of an algorithm. */
const ANY_ALGORITHM: DataPlan['algorithm'] = {
  name: 'loadData',
  tags: { ...USUAL_TAGS, takesMissing: true },
  representation: {},
};

/** A slow source whose rows come from a store once they have been read. Fits draw their samples from it. */
function stored(source: RowSource, features: LoadOptions['features'], store: RowStore): RowSource {
  const { names, rows, chunks } = readOnce(toInput(source, { features }), store);
  return { features: names ?? undefined, rows, fast: true, otherColumns: source.otherColumns, chunks };
}

/** Does a fit's set-up once, for many calls. The data must not change until the result is closed. */
export async function loadData(data: Data, options: LoadOptions = {}): Promise<LoadedData> {
  const { features, scale, weights } = COMMON_OPTIONS;
  const given = resolveOptions<Settings>('loadData', { ...RUN_OPTIONS, features, scale, weights }, options);
  const store = new RowStore(budgetOf(given.memoryLimit).parsed);
  const source = data as RowSource | null;
  const isSlow = typeof source?.chunks === 'function' && !source.fast;
  const origin = rowsOf(isSlow ? stored(source, given.features, store) : data, given.device);
  // The signal cancels the loading alone. Each later call brings its own.
  const { signal, ...kept } = definedOnly(options);
  const turns = new Turns();
  const endTurn = await turns.take(signal);
  try {
    const execution = { ...given, checkCancelled: turns.checkCancelled };
    const plan: DataPlan = {
      algorithm: ANY_ALGORITHM,
      settings: { ...given, clusters: 1 },
      transforms: listTransforms(given, null),
      givenCenters: null,
      warnsOfUnits: false,
      areColumnsChosen: false,
    };
    const { dataset } = await prepare(origin, plan, { execution, warnings: [], defer() {} });
    const rows = await ResidentRows.load(origin, dataset, execution, kept, turns);
    const loaded: LoadedData = {
      features: dataset.stats.schema.names ?? undefined,
      rows: dataset.stats.rows,
      fast: true,
      get backend(): BackendName {
        return rows.backend;
      },
      chunks() {
        turns.refuseIfEnded();
        return dataset.reader.chunks();
      },
      async close(): Promise<void> {
        await rows.close();
        store.close();
      },
    };
    return attachRows(loaded, rows);
  } catch (error) {
    store.close();
    throw error;
  } finally {
    endTurn();
  }
}
