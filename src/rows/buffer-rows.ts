/** Rows in a caller's `GPUBuffer`. They come to the host only for work that has no pass on the device. */

import { loadBufferSource, openScanner } from '../backends/open.js';
import type { Block, Dataset } from '../data/dataset.js';
import { toWorking } from '../data/frame.js';
import type { GpuMatrix, RowSource } from '../data/matrix.js';
import type { RowReader } from '../data/sources/reader.js';
import type { Reading } from '../data/sources/reading.js';
import { openReader } from '../data/sources/reading.js';
import { measureWith } from '../data/stats/measure.js';
import type { Warning } from '../errors.js';
import { HOST_TRAITS, HostRows } from './host-rows.js';
import type { Call, MeasureRequest, RowTraits } from './rows.js';
import { MeasuredRows } from './rows.js';

const TRAITS: RowTraits = { ...HOST_TRAITS, sampleShare: 1 / 16 };

export class BufferRows extends HostRows {
  constructor(
    private readonly matrix: GpuMatrix,
    private readonly device: GPUDevice | undefined,
  ) {
    super(matrix, TRAITS);
  }

  override async read(reading: Reading, warnings: Warning[], around?: MeasureRequest['around']): Promise<RowReader> {
    return openReader(await this.toSource(warnings), reading, around);
  }

  override async measure(request: MeasureRequest, call: Call): Promise<MeasuredRows> {
    const { reading, missing, clusters } = request;
    const { execution, warnings } = call;
    const { checkCancelled } = execution;
    const { buffer, rows, cols } = this.matrix;
    const source = await this.toSource(warnings);
    const reader = await openReader(source, reading, request.around);
    // Only the host can transform rows, or refuse their width.
    if (!reader.isPlain || (reading.fixed?.width ?? cols) !== cols) return new HostRows(source).measure(request, call);
    const given = { buffer, rows, cols, device: this.device as GPUDevice };
    const shape = { rows, features: cols, isF32: missing !== 'keep', clusters, buffer: given };
    const scanner = await openScanner(shape, execution, warnings);
    const checks = { ...request, checkCancelled };
    return new MeasuredRows(
      this,
      await measureWith(scanner, reader, { chunks: reader.chunks(), cols }, checks),
      checkCancelled,
    );
  }

  /** The rows that the host has already come first. */
  override async *candidates(dataset: Dataset): AsyncIterable<Omit<Block, 'first'>> {
    const { rows } = dataset.stats.spaced;
    const weights = new Float64Array(rows.length).fill(dataset.unitWeight);
    yield { rows: rows.length, values: toWorking(dataset.frame, rows), weights };
    yield* dataset.blocks();
  }

  private async toSource(warnings: Warning[]): Promise<RowSource> {
    const { sourceOf } = await loadBufferSource();
    return sourceOf(this.matrix, this.device, warnings);
  }
}
