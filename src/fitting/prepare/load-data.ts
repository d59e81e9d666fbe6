import { openSession, RESIDENT_CLUSTERS, readable } from '../../backends/open.js';
import { Dataset } from '../../data/dataset.js';
import type { Data, RowSource } from '../../data/matrix.js';
import { budgetOf } from '../../data/memory.js';
import { bufferRows, loadedStats, readOnce, toInput } from '../../data/sources/input.js';
import { RowStore } from '../../data/sources/store.js';
import type { BackendName } from '../../engine/session.js';
import { InputError } from '../../errors.js';
import { RUN_OPTIONS, type RunOptions } from '../../model/options.js';
import { resolveOptions } from '../../option-spec.js';
import { createCancellationCheck } from '../../platform/cancellation.js';
import { COMMON_OPTIONS, type CommonOptions, type Settings } from '../options/common.js';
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
const ANY_ALGORITHM = { name: 'loadData', takesMissing: true };

/** Does a fit's set-up once, for many calls. The data must not change until the result is closed. */
export async function loadData(data: Data, options: LoadOptions = {}): Promise<LoadedData> {
  const { features, scale, weights } = COMMON_OPTIONS;
  const given = resolveOptions<Settings>('loadData', { ...RUN_OPTIONS, features, scale, weights }, options);
  const source = toInput(await readable(data, given.device, []), given);
  // Fits draw their samples from the rows as they were given, so a slow source is kept.
  const store = source.slow ? new RowStore(budgetOf(given.memoryLimit).parsed) : undefined;
  const input = store ? readOnce(source, store) : source;
  // The signal cancels the loading alone. Each later call brings its own.
  let { signal } = given;
  const checkCancelled = createCancellationCheck({ throwIfAborted: () => signal?.throwIfAborted() });
  try {
    const { dataset } = await prepare(
      ANY_ALGORITHM,
      input,
      {},
      { ...given, given: [], clusters: 1, init: 'kmeans++' },
      [],
    );
    const { stats, frame } = dataset;
    const session = await openSession(new Dataset(stats, frame, checkCancelled), RESIDENT_CLUSTERS, given, []);
    let [turn, isOpen]: [Promise<void>, boolean] = [Promise.resolve(), true];
    const refuseIfClosed = (): void => {
      if (!isOpen) throw new InputError('closed-data', 'These loaded rows have been closed. Call loadData again.');
    };
    const acquire = async (own?: AbortSignal): Promise<() => void> => {
      refuseIfClosed();
      const before = turn;
      let release = (): void => {};
      turn = new Promise((resolve) => {
        release = resolve;
      });
      await before;
      signal = own;
      return release;
    };
    const { signal: _signal, features: _features, ...kept } = options;
    stats.resident = { options: kept, frame, session, acquire };
    const loaded: LoadedData = {
      features: input.names ?? undefined,
      rows: stats.rows,
      fast: true,
      get backend(): BackendName {
        return session.backend;
      },
      chunks() {
        if (isReleased) refuseIfClosed();
        return input.chunks();
      },
      async close(): Promise<void> {
        if (!isOpen) return;
        isOpen = false;
        await turn;
        isReleased = true;
        await session.close();
        store?.close();
      },
    };
    let isReleased = false;
    loadedStats.set(loaded, stats);
    if (input.onDevice) bufferRows.set(loaded, input.onDevice);
    return loaded;
  } catch (error) {
    store?.close();
    throw error;
  }
}
