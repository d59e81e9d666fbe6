/** The rows of `loadData`, which stay on a back end between calls. A call that needs another form reloads them. */

import { openSession } from '../backends/open.js';
import type { Block, Dataset } from '../data/dataset.js';
import type { Sample } from '../data/points.js';
import type { RowReader } from '../data/sources/reader.js';
import type { Reading } from '../data/sources/reading.js';
import type { FaultTolerantSession } from '../engine/recovering-session.js';
import type { Execution, ExecutionOptions } from '../engine/select.js';
import type { BackendName, ChosenSession, Session } from '../engine/session.js';
import type { Warning } from '../errors.js';
import { warning } from '../errors.js';
import { Checksum } from '../math/checksum.js';
import type { Fence } from '../math/strays.js';
import type { Draw } from './draw.js';
import type { FarDraw } from './far-rows.js';
import type {
  Call,
  Fenced,
  LabelJob,
  MeasureRequest,
  PredictDefaults,
  Rows,
  RowTraits,
  TrainingLabels,
} from './rows.js';
import { MeasuredRows } from './rows.js';
import type { Turns } from './turns.js';

/** The clusters that the back end is readied for. Only `gpujs` lays its rows out by that number. */
const RESIDENT_CLUSTERS = 64;

/** The options that the rows were loaded with. */
type LoadedWith = Partial<ExecutionOptions> &
  Omit<PredictDefaults, 'place'> & {
    features?: readonly string[];
  };

function loadedAgain(need: string): Warning {
  return warning('loaded-again', `The loaded rows were loaded again, since this call needs ${need}.`);
}

export class ResidentRows implements Rows {
  readonly traits: RowTraits;
  /** The latest sample, with what decided it. */
  private drawn: { key: string; sample: Sample } | undefined;

  private constructor(
    /** The rows as they were given. */
    private readonly origin: Rows,
    private readonly dataset: MeasuredRows,
    private readonly session: FaultTolerantSession,
    private readonly options: LoadedWith,
    private readonly turns: Turns,
  ) {
    const { features: _, ...fitDefaults } = options;
    const { backend = 'auto', device, missingValues, weights } = options;
    const { hasMissing, skipped } = dataset.stats;
    const missing = hasMissing ? 'keep' : skipped.length > 0 ? 'skip' : undefined;
    this.traits = {
      ...dataset.source.traits,
      fitDefaults: { ...origin.traits.fitDefaults, ...fitDefaults },
      predictDefaults: { place: { backend, device }, missing, missingValues, weights },
      isResident: true,
    };
  }

  /** Loads measured rows. Their cancellation check must be that of `turns`. */
  static async load(
    origin: Rows,
    dataset: MeasuredRows,
    execution: Execution,
    options: LoadedWith,
    turns: Turns,
  ): Promise<ResidentRows> {
    const session = await openSession(dataset, RESIDENT_CLUSTERS, execution, []);
    session.reason = 'The rows were loaded on it.';
    return new ResidentRows(origin, dataset, session, options, turns);
  }

  get backend(): BackendName {
    return this.session.backend;
  }

  /** Frees the back end, once the calls that are under way have ended. */
  async close(): Promise<void> {
    await this.turns.close();
    await this.session.close();
  }

  takeTurn(signal: AbortSignal | undefined): Promise<() => void> {
    return this.turns.take(signal);
  }

  read(reading: Reading, warnings: Warning[]): Promise<RowReader> {
    this.turns.refuseIfEnded();
    return this.origin.read(this.ofOrigin(reading), warnings);
  }

  async measure(request: MeasureRequest, call: Call): Promise<MeasuredRows> {
    if (this.suits(request)) return new MeasuredRows(this, this.dataset, call.execution.checkCancelled);
    call.warnings.push(loadedAgain('other columns, weights or missing values, or a metric'));
    return this.origin.measure({ ...request, reading: this.ofOrigin(request.reading) }, call);
  }

  sumMoments(dataset: Dataset): Promise<Float64Array[]> {
    return this.dataset.source.sumMoments(dataset);
  }

  sumSlots(dataset: Dataset): Promise<Float64Array> {
    return this.dataset.source.sumSlots(dataset);
  }

  digest(dataset: Dataset): Promise<string> {
    return this.dataset.source.digest(dataset);
  }

  candidates(dataset: Dataset, wanted: number): AsyncIterable<Omit<Block, 'first'>> {
    return this.dataset.source.candidates(dataset, wanted);
  }

  async sample(dataset: Dataset, draw: Draw): Promise<Sample> {
    const key = String(new Checksum().addJson([dataset.frame, draw.size, draw.spread]).addNumbers(draw.places ?? []));
    if (this.drawn?.key !== key) this.drawn = { key, sample: await this.dataset.source.sample(dataset, draw) };
    return this.drawn.sample;
  }

  drawFar(dataset: Dataset, session: Session, draw: FarDraw): Promise<Sample> {
    return this.dataset.source.drawFar(dataset, session, draw);
  }

  fenceOff(dataset: MeasuredRows, fence: Fence, request: MeasureRequest, call: Call): Promise<Fenced> {
    call.warnings.push(loadedAgain('them without their strays'));
    return this.origin.fenceOff(dataset, fence, { ...request, reading: this.ofOrigin(request.reading) }, call);
  }

  async open(
    dataset: Dataset,
    clusters: number,
    execution: ExecutionOptions,
    warnings: Warning[],
  ): Promise<ChosenSession> {
    const { backend, device } = execution;
    const isThere = (backend === 'auto' || backend === this.backend) && (!device || device === this.options.device);
    const hasRoom = this.backend !== 'gpujs' || clusters <= RESIDENT_CLUSTERS;
    if (isThere && hasRoom && isSame(dataset.frame, this.dataset.frame)) return this.session.lendTo(warnings);
    warnings.push(loadedAgain('another scaling or back end'));
    return this.dataset.source.open(dataset, clusters, execution, warnings);
  }

  label(dataset: Dataset, job: LabelJob): Promise<TrainingLabels> {
    return this.dataset.source.label(dataset, job);
  }

  /** Whether a call reads, weighs and checks the rows as they were loaded. */
  private suits({ reading, weights, missing }: MeasureRequest): boolean {
    const { stats } = this.dataset;
    const { names, transforms } = stats.schema;
    const { features, fixed, codebook } = reading;
    const hasColumns = !features || isSame(features, names) || (fixed !== null && names === null);
    const hasWidth = (fixed?.width ?? stats.features) === stats.features;
    const hasRows = stats.hasMissing ? missing === 'keep' : missing === 'skip' || stats.skipped.length === 0;
    return (
      hasColumns &&
      hasWidth &&
      hasRows &&
      !codebook &&
      weights === stats.weights &&
      isSame(reading.transforms, transforms)
    );
  }

  /** A reading's counterpart for the rows as they were given. Only the loaded columns become categories. */
  private ofOrigin(reading: Reading): Reading {
    const loaded = reading.codebook ? this.dataset.stats.schema.names : this.options.features;
    return { ...reading, features: reading.features ?? loaded };
  }
}

function isSame(first: unknown, second: unknown): boolean {
  return JSON.stringify(first) === JSON.stringify(second);
}
