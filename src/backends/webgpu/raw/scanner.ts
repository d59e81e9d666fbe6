/**
 * The passes over f32 rows as the user gave them, in WGSL. Rows that fit the device are uploaded once: `measure` writes
 * them to the buffers of their shards, `pack` turns them into shards in place, and `draw` reads those.
 */

import type { Dataset } from '../../../data/dataset.js';
import type { Frame } from '../../../data/frame.js';
import type { Matrix } from '../../../data/matrix.js';
import { budgetOf } from '../../../data/memory.js';
import type { CpuScanner, DeviceMatrix, GpuScanner, Importance, TakeDrawn } from '../../../data/scanner.js';
import type { RowReader } from '../../../data/sources/reader.js';
import type { DataStats } from '../../../data/stats/stats.js';
import type { Missing } from '../../../data/transforms/missing-values.js';
import { ONE_PASS } from '../../../engine/outlook.js';
import type { Execution } from '../../../engine/select.js';
import type { SessionRequest } from '../../../engine/session.js';
import { DeviceError, type Warning, warning } from '../../../errors.js';
import type { RowSizes } from '../../layout.js';
import { mustSpill } from '../../windows.js';
import { compileAhead } from '../foresight.js';
import { acquireGpu, Buffers, type Gpu } from '../gpu.js';
import { profileOf } from '../profiles.js';
import { Queue } from '../queue.js';
import { type Cut, createShards, cutShards, MEASURE_RUN, type PackingScanner, strideOf } from '../shards.js';
import type { Shards, Span } from '../spans.js';
import { drawRows } from './draw.js';
import { type RawKernelName, rawPipeline } from './kernels.js';
import { measureRows } from './measure.js';
import { packShards } from './pack.js';
import {
  copiesOf,
  NeedsCpu,
  type Piece,
  type Pieces,
  piecesOfShards,
  uploadsOf,
  viewsOf,
  windowRows,
} from './pieces.js';
import { type DeviceWindow, withWindow } from './window.js';

/** Throws a `DeviceError` if there is no device. What it leaves to the CPU is noted in `warnings`. */
export async function openGpuScanner(
  execution: Execution,
  fallback: CpuScanner,
  given: DeviceMatrix | null,
  warnings: Warning[],
): Promise<GpuScanner> {
  await acquireGpu(execution.device);
  return new DeviceScanner(execution, fallback, given, warnings);
}

/** Rows that were uploaded to the buffers of their shards, and are yet to be packed. */
interface Uploaded {
  gpu: Gpu;
  buffers: Buffers;
  spans: Span[];
  pieces: Piece[];
}

/** The shards of an open session. */
interface Packed {
  gpu: Gpu;
  frame: Frame;
  spans: Span[];
}

class DeviceScanner implements PackingScanner {
  readonly kind: 'gpu' = 'gpu';
  private readonly request: Pick<SessionRequest, 'budget' | 'tuning' | 'outlook'>;
  private uploaded: Uploaded | null = null;
  private packed: Packed | null = null;

  constructor(
    private readonly execution: Execution,
    readonly fallback: CpuScanner,
    readonly given: DeviceMatrix | null,
    private readonly warnings: Warning[],
  ) {
    const { memoryLimit, tuning = {}, outlook = ONE_PASS } = execution;
    this.request = { budget: budgetOf(memoryLimit), tuning, outlook };
  }

  async measure(
    reader: RowReader,
    stats: DataStats,
    chunks: AsyncIterable<Matrix>,
    missing: Missing,
  ): Promise<boolean> {
    const sizes = { rows: reader.input.rows ?? 0, features: stats.features, weighted: stats.weights !== null };
    const piecesOn = async (gpu: Gpu): Promise<Pieces> => {
      this.uploaded = await this.makeRoom(gpu, sizes);
      this.compileAhead(gpu, sizes);
      const places = this.uploaded?.pieces;
      if (!places) return this.fromSource(gpu, sizes, () => chunks);
      return uploadsOf(gpu, () => chunks, { features: sizes.features, capacity: places[0].rows }, places);
    };
    let isWhole = false;
    try {
      const isDone = await this.attempt(stats, piecesOn, (window) =>
        measureRows(window, stats, missing).then(() => true),
      );
      isWhole = isDone === true && stats.rows === sizes.rows;
      return isDone ?? false;
    } finally {
      if (!isWhole) this.release();
    }
  }

  draw(dataset: Dataset, importance: Importance, places: Float64Array, take: TakeDrawn): Promise<number | undefined> {
    const piecesOn = async (gpu: Gpu): Promise<Pieces> => {
      const { uploaded, packed } = this;
      const among = (pieces: Piece[], isPacked: boolean): Pieces => ({
        capacity: pieces[0].rows,
        isPacked,
        each: () => pieces,
      });
      if (uploaded?.gpu === gpu) return among(uploaded.pieces, false);
      if (packed?.gpu !== gpu || JSON.stringify(packed.frame) !== JSON.stringify(dataset.frame))
        return this.fromSource(gpu, dataset, () => dataset.runs());
      return among(this.cutIntoPieces(gpu, dataset, packed.spans, null), true);
    };
    return this.attempt(dataset.stats, piecesOn, (window) => drawRows(window, dataset, importance, places, take));
  }

  async pack(
    { gpu, queue, room }: Parameters<PackingScanner['pack']>[0],
    dataset: Dataset,
    cut: Cut,
    buffers: Buffers,
  ): Promise<Shards | null> {
    const { features, frame, stats } = dataset;
    const profile = profileOf(gpu, this.request.tuning);
    if (this.given && this.given.device !== gpu.device) return null;
    if (this.uploaded?.gpu !== gpu) this.release();
    const { uploaded } = this;
    this.uploaded = null;
    const own = uploaded?.buffers ?? new Buffers(gpu);
    try {
      const spans = uploaded?.spans ?? (await createShards(gpu, own, cut, profile.blockRows));
      const pieces = uploaded
        ? copiesOf(gpu, uploaded.pieces, features)
        : this.fromSource(gpu, dataset, () => dataset.runs(), room);
      const setup = { gpu, queue, profile, features, weights: stats.weights, pieces };
      await withWindow(setup, (window) => packShards(window, dataset, spans));
      buffers.adopt(own);
      if (!this.given) this.packed ??= { gpu, frame, spans };
      const close = (): void => {
        if (this.packed?.spans === spans) this.packed = null;
      };
      return { spans, each: () => spans.keys(), close };
    } catch (error) {
      own.destroy();
      if (error instanceof NeedsCpu) return null;
      throw error;
    }
  }

  release(): void {
    this.uploaded?.buffers.destroy();
    this.uploaded = null;
  }

  /** The buffers of the rows' shards, or null if the rows cannot stay in them. */
  private async makeRoom(gpu: Gpu, sizes: RowSizes): Promise<Uploaded | null> {
    const { budget, tuning } = this.request;
    if (this.given || sizes.rows === 0 || mustSpill(sizes, budget)) return null;
    const cut = cutShards(gpu, sizes, tuning);
    if (cut.shards.some(({ first }) => first % (MEASURE_RUN * strideOf(sizes.features)) > 0)) return null;
    const buffers = new Buffers(gpu);
    try {
      const spans = await createShards(gpu, buffers, cut, profileOf(gpu, tuning).blockRows);
      return { gpu, buffers, spans, pieces: this.cutIntoPieces(gpu, sizes, spans, 2 * budget.tile) };
    } catch (error) {
      buffers.destroy();
      // The session will run out too, and says what it does about that.
      if (error instanceof DeviceError && error.code === 'out-of-memory') return null;
      throw error;
    }
  }

  private cutIntoPieces(gpu: Gpu, { features }: RowSizes, spans: readonly Span[], room: number | null): Piece[] {
    const profile = profileOf(gpu, this.request.tuning);
    return piecesOfShards(spans, windowRows(gpu, profile, features, spans[0].rows, room), profile.blockRows);
  }

  /** The rows from where the caller has them. `room` is the most bytes of an upload. */
  private fromSource(
    gpu: Gpu,
    { rows, features }: RowSizes,
    chunks: () => AsyncIterable<Matrix>,
    room: number = 2 * this.request.budget.tile,
  ): Pieces {
    const capacity = windowRows(gpu, profileOf(gpu, this.request.tuning), features, rows, this.given ? null : room);
    return this.given ? viewsOf(this.given, capacity) : uploadsOf(gpu, chunks, { features, capacity });
  }

  /** Starts to compile what the later passes need. */
  private compileAhead(gpu: Gpu, sizes: RowSizes): void {
    const { lanes, compilesAhead } = profileOf(gpu, this.request.tuning);
    if (!compilesAhead) return;
    const compile = (names: RawKernelName[], isPacked: boolean): Promise<unknown> =>
      Promise.allSettled(names.map((name) => rawPipeline(gpu, name, { ...sizes, lanes, isPacked })));
    compile(['measure', 'fetch', 'pack'], false);
    if (this.request.outlook.isSampled) compile(['importance', 'draw'], this.uploaded !== null);
    if (sizes.rows > 0) compileAhead(gpu, sizes, this.request);
  }

  private async attempt<Result>(
    { features, weights }: DataStats,
    piecesOn: (gpu: Gpu) => Promise<Pieces>,
    pass: (window: DeviceWindow) => Promise<Result>,
  ): Promise<Result | undefined> {
    const { tuning } = this.request;
    try {
      const gpu = await acquireGpu(this.execution.device);
      const queue = new Queue(gpu, this.execution.checkCancelled, { tiles: tuning.tiles });
      const pieces = await piecesOn(gpu);
      return await withWindow({ gpu, queue, profile: profileOf(gpu, tuning), features, weights, pieces }, pass);
    } catch (error) {
      if (!(error instanceof NeedsCpu || error instanceof DeviceError)) throw error;
      const cause = error instanceof NeedsCpu ? `since ${error.message}.` : `after a fault. ${error.fault}`;
      this.warnings.push(warning('cpu-set-up', `The rows were set up on the CPU, ${cause}`));
      return undefined;
    }
  }
}
