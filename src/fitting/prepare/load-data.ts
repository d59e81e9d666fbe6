import type { Data, RowSource } from '../../data/matrix.js';
import { budgetOf } from '../../data/memory.js';
import { readOnce, toInput } from '../../data/sources/input.js';
import { RowStore } from '../../data/sources/store.js';
import { listTransforms } from '../../data/transforms/list.js';
import { type Outlook, USUAL_FIT } from '../../engine/outlook.js';
import type { BackendName } from '../../engine/session.js';
import { RUN_OPTIONS, type RunOptions } from '../../model/options.js';
import { USUAL_TAGS } from '../../model/tags.js';
import { definedOnly, resolveOptions } from '../../option-spec.js';
import { closing } from '../../platform/closing.js';
import { attachRows } from '../../rows/attached.js';
import { rowsOf } from '../../rows/call.js';
import { ResidentRows } from '../../rows/resident-rows.js';
import type { MeasuredRows } from '../../rows/rows.js';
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
  /** Frees the back end's memory and threads, once the calls under way have ended. Garbage collection does too. */
  close(): Promise<void>;
}

const SEVERAL_FITS: Outlook = { ...USUAL_FIT, passes: 4 * USUAL_FIT.passes };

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

/** What loaded rows hold. Only their handle refers to it, so it is collected with that. */
interface Held {
  dataset: MeasuredRows;
  rows: ResidentRows;
  turns: Turns;
}

/** Gives the function that frees loaded rows. It is made here, so that it refers to nothing else. */
function closerOf(rows: ResidentRows, store: RowStore): () => Promise<void> {
  return () => rows.close().finally(() => store.close());
}

function handleOf(held: Held, close: () => Promise<void>): LoadedData {
  const { schema, rows } = held.dataset.stats;
  return {
    features: schema.names ?? undefined,
    rows,
    fast: true,
    get backend(): BackendName {
      return held.rows.backend;
    },
    chunks() {
      held.turns.refuseIfEnded();
      return held.dataset.reader.chunks();
    },
    close,
  };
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
  const deferred: (() => unknown)[] = [await turns.take(signal)];
  try {
    const execution = { ...given, checkCancelled: turns.checkCancelled, outlook: SEVERAL_FITS };
    const plan: DataPlan = {
      algorithm: ANY_ALGORITHM,
      settings: { ...given, clusters: 1 },
      transforms: listTransforms(given, null),
      givenCenters: null,
      earlier: null,
      warnsOfUnits: false,
      fencesStrays: false,
      areColumnsChosen: false,
    };
    const { dataset } = await prepare(origin, plan, {
      execution,
      warnings: [],
      defer: (close) => deferred.unshift(close),
    });
    const rows = await ResidentRows.load(origin, dataset, execution, kept, turns);
    const held = { dataset, rows, turns };
    return attachRows(handleOf(held, closing(held, closerOf(rows, store))), rows);
  } catch (error) {
    store.close();
    throw error;
  } finally {
    for (const close of deferred) await close();
  }
}
