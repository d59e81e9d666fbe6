import type { ArrowTable, Data, Matrix, RowSource } from '../../../data/matrix.js';
import { checkMatrix, toInput } from '../../../data/sources/input.js';
import { arrowCells } from '../../../data/sources/tables.js';
import { listTransforms } from '../../../data/transforms/list.js';
import { InputError, type Warning } from '../../../errors.js';
import { COMMON_OPTIONS, type CommonOptions } from '../../../fitting/options/common.js';
import { transformOf } from '../../../fitting/options/metric.js';
import { selectedVariants } from '../../../fitting/options/released.js';
import { plainParams, resolveSettings } from '../../../fitting/options/settings.js';
import { sum } from '../../../math/arrays.js';
import { createModel } from '../../../model/create.js';
import type { Model } from '../../../model/model.js';
import { definedOnly, oneOf, resolveOptions } from '../../../option-spec.js';
import { count, show } from '../../../text.js';
import { definitionOf } from '../../define.js';
import { spc } from '../spc.js';
import { singleClusterWarnings, summarise } from '../structures/clusters.js';
import { SPC_OPTIONS, type SpcOptions } from './options.js';
import { pushRows, pushTable } from './records.js';
import { parseStream } from './saved.js';
import { type SavedStream, type StateOptions, StreamState } from './state.js';

/**
 * The common options that a stream takes. `backend` is for the snapshots' labels, and a stream draws nothing from
 * `seed`.
 */
type Shared = 'features' | 'missingValues' | 'scale' | 'backend' | 'seed';

/** The options of `createStream`, which include those of `spc`. */
export type StreamOptions = Partial<SpcOptions> & Pick<CommonOptions, Shared>;

/** Clusters rows as they come, in memory that does not grow. */
export interface Stream {
  /** How many rows were pushed. */
  readonly rows: number;
  /** How many of the pushed rows were bad, and so were skipped. */
  readonly skipped: number;
  /** Takes rows in any form of `Data`. Only for a row source is there anything to wait for. */
  push(rows: RowSource): Promise<void>;
  push(rows: Data): void;
  /** A model of the clusters as they now are. It has no labels, and taking it changes nothing. */
  snapshot(): Model;
  /** All that `createStream` needs to go on from here. */
  toJSON(): SavedStream;
}

export const STREAM_OPTIONS: typeof SPC_OPTIONS & Pick<typeof COMMON_OPTIONS, Shared> = {
  ...SPC_OPTIONS,
  features: COMMON_OPTIONS.features,
  missingValues: COMMON_OPTIONS.missingValues,
  scale: { ...COMMON_OPTIONS.scale, ...oneOf('none', 'zscore', 'minmax') },
  backend: COMMON_OPTIONS.backend,
  seed: COMMON_OPTIONS.seed,
};

/** A new state from options, or a saved one. */
export function openState(given: unknown): StreamState {
  const isSaved = typeof given === 'object' && given !== null && 'streamVersion' in given;
  const resolve = (options: unknown, variants: object): StateOptions =>
    structuredClone(definedOnly(resolveOptions<StateOptions>('createStream', STREAM_OPTIONS, options, variants)));
  // A stream that was saved without `link` has the paper's structures, and goes on without it.
  if (isSaved) return parseStream(given, (options) => resolve(options, { link: undefined }));
  return new StreamState(resolve(given, selectedVariants('spc', Object(given))));
}

/** Clusters rows as they come, in a single pass. Pass the options, or the parsed JSON of a stream to resume. */
export function createStream(given: StreamOptions | SavedStream = {}): Stream {
  const state = openState(given);
  return {
    get rows(): number {
      return state.counts.rows;
    },
    get skipped(): number {
      return state.counts.skipped;
    },
    push: ((rows: Data) => push(state, rows)) as Stream['push'],
    snapshot: () => snapshotOf(state),
    toJSON: () => state.toJSON(),
  };
}

export function snapshotOf(live: StreamState): Model {
  const algorithm = definitionOf(spc);
  const result = summarise(live);
  const { stored, params, details, iterations, converged, objective, sizes, state } = result;
  const { rows, skipped, fault } = state.counts;
  const message = `Skipped ${count(skipped, 'bad row')} out of ${rows}. The latest: ${fault}.`;
  const warnings: Warning[] = [
    ...live.notices,
    ...(skipped > 0 ? [{ code: 'skipped-rows', message }] : []),
    ...singleClusterWarnings(result),
  ];
  const settings = resolveSettings(algorithm, state.options);
  const backend = settings.backend === 'auto' ? 'simd' : settings.backend;
  return createModel(algorithm, new Int32Array(0), {
    algorithm: algorithm.name,
    backend,
    features: state.features?.slice() ?? null,
    transforms: listTransforms(state.options, transformOf(state.options)),
    ...stored,
    sizes,
    outliers: rows - skipped - sum(sizes),
    skipped,
    iterations,
    converged,
    objective,
    params: plainParams(algorithm, {
      ...settings,
      ...params,
      clusters: sizes.length,
      backend,
      missing: 'skip',
    }),
    warnings,
    ...details,
  });
}

function push(state: StreamState, data: Data): Promise<void> | undefined {
  if (Array.isArray(data) && typeof data[0] !== 'number') {
    pushRows(state, data);
    return undefined;
  }
  const given = typeof data === 'object' && data !== null ? data : {};
  if ('chunks' in given) return pushSource(state, data as RowSource);
  if ('getChild' in given) pushTable(state, arrowCells(data as ArrowTable));
  else if ('data' in given) pushMatrix(state, data as Matrix, null);
  else
    throw new InputError(
      'invalid-data',
      `push got ${show(data)}. Pass a list of rows, such as [[1, 2]], or another form of data.`,
    );
  return undefined;
}

function pushMatrix(state: StreamState, matrix: Matrix, names: readonly string[] | null): void {
  checkMatrix(matrix);
  const { data, rows, cols } = matrix;
  for (let row = 0; row < rows; row++) state.addRow(data.subarray(row * cols, (row + 1) * cols), names);
}

async function pushSource(state: StreamState, source: RowSource): Promise<void> {
  const input = toInput(source, { features: state.features, positional: true });
  for await (const chunk of input.chunks()) pushMatrix(state, chunk, input.names);
}
