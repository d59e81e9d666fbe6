/** Rows in compressed form: a caller's sparse matrix, a sparse file, or documents. */

import { openSparseSession } from '../../backends/open-sparse.js';
import type { Dataset } from '../../data/dataset.js';
import type { Sample } from '../../data/points.js';
import { HOST_SCANNER } from '../../data/scanner.js';
import { takeRows } from '../../data/sparse/csr.js';
import { checkNarrow } from '../../data/sparse/dense.js';
import { measureSparse, sumSparseMoments } from '../../data/sparse/measure.js';
import { SparseReader } from '../../data/sparse/reader.js';
import { completeRows, readerOf } from '../../data/sparse/walk.js';
import type { ExecutionOptions } from '../../engine/select.js';
import type { SparseSession } from '../../engine/sparse-session.js';
import type { Warning } from '../../errors.js';
import { Checksum } from '../../math/checksum.js';
import type { Draw } from '../draw.js';
import {
  type Call,
  type LabelJob,
  labelHere,
  MeasuredRows,
  type MeasureRequest,
  type Rows,
  type RowTraits,
  type TrainingLabels,
} from '../rows.js';
import { denseSample, pickAt } from './draw.js';

/** Refuses a step that only the searches and algorithms of dense rows take. */
function denseOnly(): never {
  throw new Error('This step takes dense rows.');
}

export class SparseRows implements Rows {
  readonly sumSlots: Rows['sumSlots'] = denseOnly;
  readonly candidates: Rows['candidates'] = denseOnly;
  readonly drawFar: Rows['drawFar'] = denseOnly;
  readonly fenceOff: Rows['fenceOff'] = denseOnly;

  constructor(
    private readonly reader: SparseReader,
    readonly traits: RowTraits,
  ) {}

  async takeTurn(): Promise<() => void> {
    return () => {};
  }

  async read(): Promise<SparseReader> {
    return this.reader;
  }

  async measure(request: MeasureRequest, { execution: { checkCancelled } }: Call): Promise<MeasuredRows> {
    const { reader } = this;
    const stats = await measureSparse(reader, { ...request, checkCancelled });
    return new MeasuredRows(this, { stats, reader, scanner: HOST_SCANNER }, checkCancelled);
  }

  sumMoments(dataset: Dataset): Promise<Float64Array[]> {
    return sumSparseMoments(dataset);
  }

  async digest({ stats }: Dataset): Promise<string> {
    const { indptr, indices, data } = this.reader.matrix;
    const digest = new Checksum().addJson(['sparse', stats.rows, stats.features, stats.skipped]);
    for (const numbers of [indptr, indices, data, stats.weights ?? []]) digest.addNumbers(numbers);
    return String(digest);
  }

  async sample(dataset: Dataset, draw: Draw): Promise<Sample> {
    checkNarrow(dataset.features);
    return denseSample(dataset, await pickAt(dataset, draw), draw.spareRows);
  }

  open(dataset: Dataset, clusters: number, execution: ExecutionOptions, warnings: Warning[]): Promise<SparseSession> {
    return openSparseSession(dataset, clusters, execution, warnings);
  }

  label(dataset: Dataset, job: LabelJob): Promise<TrainingLabels> {
    return labelHere(dataset, job);
  }
}

/** Some complete rows as a data set of their own, in the same frame and without weights. */
export function subsetOf(dataset: MeasuredRows, positions: ArrayLike<number>): MeasuredRows {
  const { matrix, schema } = readerOf(dataset);
  const reader = new SparseReader(takeRows(matrix, positions), schema);
  const { rows } = reader.matrix;
  const stats = { ...dataset.stats, rows, skipped: [], weights: null, totalWeight: rows };
  const source = new SparseRows(reader, dataset.source.traits);
  return new MeasuredRows(source, { stats, reader, scanner: HOST_SCANNER }, dataset.checkCancelled, dataset.frame);
}

/** `piecesOf` for sparse rows. */
export function* sparsePieces(dataset: MeasuredRows, size: number): Iterable<MeasuredRows> {
  const positions = completeRows(dataset);
  for (let first = 0; first < positions.length; first += size)
    yield subsetOf(dataset, positions.subarray(first, first + size));
}
