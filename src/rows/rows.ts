/** The one way in for rows, wherever they lie: on the host, in a `GPUBuffer`, on a back end, or with workers. */

import type { Block, Measurement } from '../data/dataset.js';
import { Dataset } from '../data/dataset.js';
import type { Frame } from '../data/frame.js';
import { identityFrame } from '../data/frame.js';
import type { Sample } from '../data/points.js';
import type { Input, RowReader } from '../data/sources/reader.js';
import type { Reading } from '../data/sources/reading.js';
import type { Missing, MissingValues } from '../data/transforms/missing-values.js';
import type { Execution, ExecutionOptions } from '../engine/select.js';
import type { Choice, ChosenSession, Session } from '../engine/session.js';
import type { Warning } from '../errors.js';
import type { Fence } from '../math/strays.js';
import type { CancellationCheck } from '../platform/cancellation.js';
import type { Draw } from './draw.js';
import type { FarDraw, Strays } from './far-rows.js';
import {
  countLabels,
  type LabelCounts,
  type Labeller,
  type LabelRequest,
  labelRows,
  type OutputShape,
} from './labelling.js';

/** One call of the library on some rows: a fit, a prediction or a validation. */
export interface Call {
  execution: Execution;
  /** The warnings of the call so far. A back end adds one when it recovers from a fault. */
  warnings: Warning[];
  /** Has `close` called when the call ends, whether it succeeds or not. */
  defer(close: () => unknown): void;
}

export interface MeasureRequest {
  reading: Reading;
  weights: ArrayLike<number> | null;
  missing: Missing;
  /** The number of clusters in the passes that follow. It bears on the choice of a scanner. */
  clusters: number;
  /** Wraps the input, to keep its rows or to report their reading. */
  around?(input: Input): Input;
  /** What the rows are for. Without it, sparse ones are made dense. */
  use?: RowUse;
}

/** The algorithm and the options of a call, which decide whether sparse rows may stay so. */
export interface RowUse {
  algorithm: { name: string; tags: { takesSparse: boolean } };
  options: object;
}

/** A fitted model, in the two forms in which it can reach rows. */
export interface LabelJob extends Pick<LabelRequest, 'outlierThreshold' | 'rejectRate'>, OutputShape {
  /** The model on a back end of this process. The job's call closes it. */
  labeller(): Promise<Labeller>;
  /** The model as JSON, for other machines. */
  save(outlierThreshold: number | undefined): object;
  /** Whether only the counts are wanted, since the clusters may yet be renumbered. */
  isDraft: boolean;
}

/** The labels of a fit's own rows, and the back end that gave them. */
export interface TrainingLabels extends LabelCounts, Choice {
  labels: Int32Array;
  /** The threshold that the labels were given by, which `rejectRate` may have set. */
  outlierThreshold?: number;
}

/** The options that a prediction takes from its rows, unless it gives its own. */
export interface PredictDefaults {
  place: Partial<Pick<ExecutionOptions, 'backend' | 'device'>>;
  missing?: Missing;
  missingValues?: MissingValues;
  weights?: ArrayLike<number>;
}

/** What the rest of a call needs to know of the place where its rows lie. */
export interface RowTraits {
  /** The options that a fit takes from the rows, unless it gives its own. An algorithm takes those that it knows. */
  fitDefaults: Readonly<Record<string, unknown>>;
  predictDefaults: PredictDefaults;
  /** The share of the rows that a sample may take merely because its sweeps are cheap. */
  sampleShare: number;
  /** Whether a back end holds the rows already, so that a pass needs no memory for them. */
  isResident: boolean;
  /** Whether a row's position means something to the user, so that a warning may name it. */
  hasPositions: boolean;
  /** Whether a row is a merger of as many as its weight, which the size of a cluster then counts. */
  isMerged?: boolean;
  /** Whether the data set's reader is a `SparseReader`, and nothing may take a time of rows × features. */
  isSparse?: boolean;
  /** Whether `label` also writes the labels to files, unless its job is a draft. */
  writesLabels: boolean;
}

export interface Fenced {
  measured: MeasuredRows;
  strays: Strays;
}

/** Whatever touches every row. The methods after `measure` take the data set that it gave, in any frame. */
export interface Rows {
  readonly traits: RowTraits;
  /** Waits until no other call needs the rows for itself, and gives the function that ends this call's turn. */
  takeTurn(signal: AbortSignal | undefined): Promise<() => void>;
  /** Chooses the columns, and readies the transforms. */
  read(reading: Reading, warnings: Warning[]): Promise<RowReader>;
  /** Checks and measures the rows, and refuses what no back end may see. The result is in the data's own units. */
  measure(request: MeasureRequest, call: Call): Promise<MeasuredRows>;
  /** The weighted sums of each feature's values, and of their squares. */
  sumMoments(dataset: Dataset): Promise<Float64Array[]>;
  /** The weight of each slot, in rows, if the rows are categories. */
  sumSlots(dataset: Dataset): Promise<Float64Array>;
  /** A checksum of the rows and their weights. */
  digest(dataset: Dataset): Promise<string>;
  /** Rows among which are so many different ones, if there are that many. */
  candidates(dataset: Dataset, wanted: number): AsyncIterable<Omit<Block, 'first'>>;
  sample(dataset: Dataset, draw: Draw): Promise<Sample>;
  /** Draws from the rows that are far from some centers. `session` is the one that `open` gave. */
  drawFar(dataset: Dataset, session: Session, draw: FarDraw): Promise<Sample>;
  /** Measures the rows again, with no weight for those outside a fence. `request` is the one that gave the data set. */
  fenceOff(dataset: MeasuredRows, fence: Fence, request: MeasureRequest, call: Call): Promise<Fenced>;
  /** Loads the rows on a back end, for passes with up to so many clusters. */
  open(dataset: Dataset, clusters: number, execution: ExecutionOptions, warnings: Warning[]): Promise<ChosenSession>;
  label(dataset: Dataset, job: LabelJob): Promise<TrainingLabels>;
}

/** `Rows.label` for rows that this process reads. */
export async function labelHere(dataset: Dataset, job: LabelJob): Promise<TrainingLabels> {
  const labeller = await job.labeller();
  const { labels, outlierThreshold } = await labelRows(labeller, dataset, job, job);
  const counts = countLabels(labels, job.centers.length, dataset.stats.skipped.length);
  return { labels, outlierThreshold, backend: labeller.backend, reason: labeller.reason, ...counts };
}

/** A data set that knows where its rows lie. */
export class MeasuredRows extends Dataset {
  constructor(
    readonly source: Rows,
    measurement: Measurement,
    checkCancelled: CancellationCheck,
    frame: Frame = identityFrame(measurement.stats.features),
    categories?: number,
  ) {
    super(measurement, frame, checkCancelled, categories);
  }

  inFrame(frame: Frame): MeasuredRows {
    return new MeasuredRows(this.source, this, this.checkCancelled, frame);
  }

  open(clusters: number, execution: ExecutionOptions, warnings: Warning[]): Promise<ChosenSession> {
    return this.source.open(this, clusters, execution, warnings);
  }
}
