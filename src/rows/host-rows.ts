/** Rows that this process reads: arrays, records, matrices, Arrow tables and row sources. */

import { openScanner, openSession } from '../backends/open.js';
import type { Block, Dataset } from '../data/dataset.js';
import type { Data } from '../data/matrix.js';
import type { Sample } from '../data/points.js';
import type { RowReader } from '../data/sources/reader.js';
import type { Reading } from '../data/sources/reading.js';
import { mayBeSparse, openReader } from '../data/sources/reading.js';
import type { OpenScanner } from '../data/stats/measure.js';
import { measure } from '../data/stats/measure.js';
import { sumMoments } from '../data/transforms/scaling.js';
import type { Execution, ExecutionOptions } from '../engine/select.js';
import type { ChosenSession, Session } from '../engine/session.js';
import type { Warning } from '../errors.js';
import type { Fence } from '../math/strays.js';
import type { Draw } from './draw.js';
import { drawAt } from './draw.js';
import type { FarDraw } from './far-rows.js';
import type { Call, Fenced, LabelJob, MeasureRequest, Rows, RowTraits, TrainingLabels } from './rows.js';
import { labelHere, MeasuredRows } from './rows.js';

const loadFarRows = (): Promise<typeof import('./far-rows.js')> => import('./far-rows.js');

export const HOST_TRAITS: RowTraits = {
  fitDefaults: {},
  predictDefaults: { place: {} },
  sampleShare: Number.POSITIVE_INFINITY,
  isResident: false,
  hasPositions: true,
  writesLabels: false,
};

/** What opens the scanner of large rows on the host, for passes with so many clusters. */
export function scannerFor(execution: Execution, clusters: number = 1, warnings: Warning[] = []): OpenScanner {
  return (shape) => openScanner({ ...shape, clusters, buffer: null }, execution, warnings);
}

export class HostRows implements Rows {
  constructor(
    protected readonly data: Data,
    readonly traits: RowTraits = HOST_TRAITS,
  ) {}

  async takeTurn(): Promise<() => void> {
    return () => {};
  }

  read(reading: Reading, _warnings: Warning[], around?: MeasureRequest['around']): Promise<RowReader> {
    return openReader(this.data, reading, around);
  }

  async measure(request: MeasureRequest, call: Call): Promise<MeasuredRows> {
    const { execution, warnings, defer } = call;
    const { checkCancelled } = execution;
    if (mayBeSparse(this.data, request.reading)) {
      const { measureIfSparse } = await import('./sparse/open.js');
      const sparse = await measureIfSparse(this.data, this.traits, request, call);
      if (sparse) return sparse;
    }
    const reading = { ...request.reading, skipsEmpty: request.missing === 'skip' };
    const reader = await this.read(reading, warnings, request.around);
    const scanner: OpenScanner = async (shape) => {
      const opened = await scannerFor(execution, request.clusters, warnings)(shape);
      if (opened.kind === 'gpu') defer(() => opened.release());
      return opened;
    };
    return new MeasuredRows(this, await measure(reader, { ...request, checkCancelled }, scanner), checkCancelled);
  }

  sumMoments(dataset: Dataset): Promise<Float64Array[]> {
    return sumMoments(dataset);
  }

  /** The slots are counted on the host, so that every back end has the same weights. */
  async sumSlots(dataset: Dataset): Promise<Float64Array> {
    const { features, unitWeight } = dataset;
    const totals = new Float64Array(dataset.categories);
    for await (const { rows, values, weights } of dataset.blocks()) {
      for (let row = 0; row < rows; row++)
        for (let j = 0; j < features; j++) totals[values[row * features + j]] += weights[row];
    }
    return totals.map((total) => total / unitWeight);
  }

  /** The checksum depends neither on the chunks of the rows nor on their frame. */
  async digest({ stats, reader, checkCancelled }: Dataset): Promise<string> {
    const { Checksum } = await import('../math/checksum.js');
    const digest = new Checksum().addJson([stats.rows, stats.features, stats.skipped]);
    for await (const { data } of reader.chunks()) {
      digest.addNumbers(data);
      await checkCancelled();
    }
    return String(digest.addNumbers(stats.weights ?? []));
  }

  candidates(dataset: Dataset): AsyncIterable<Omit<Block, 'first'>> {
    return dataset.blocks();
  }

  sample(dataset: Dataset, draw: Draw): Promise<Sample> {
    return drawAt(dataset, draw);
  }

  async drawFar(dataset: Dataset, session: Session, draw: FarDraw): Promise<Sample> {
    const { drawFar } = await loadFarRows();
    return drawFar(dataset, session, draw);
  }

  async fenceOff(dataset: MeasuredRows, fence: Fence, request: MeasureRequest, call: Call): Promise<Fenced> {
    const { weighInside } = await loadFarRows();
    const session = await dataset.open(fence.centers.length / dataset.features, call.execution, []);
    const { weights, strays } = await weighInside(dataset, session, fence).finally(() => session.close());
    return { strays, measured: await this.measure({ ...request, weights }, { ...call, warnings: [] }) };
  }

  open(dataset: Dataset, clusters: number, execution: ExecutionOptions, warnings: Warning[]): Promise<ChosenSession> {
    return openSession(dataset, clusters, execution, warnings);
  }

  label(dataset: Dataset, job: LabelJob): Promise<TrainingLabels> {
    return labelHere(dataset, job);
  }
}
