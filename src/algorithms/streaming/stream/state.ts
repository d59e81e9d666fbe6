/** A stream's progress, a row at a time, and the saved form of it. */

import { type Frame, factors } from '../../../data/frame.js';
import { MAX_FEATURES } from '../../../data/matrix.js';
import { LARGEST_VALUE } from '../../../data/stats/measure.js';
import { rowTransformOf } from '../../../data/transforms/list.js';
import { type MissingValues, missingTest } from '../../../data/transforms/missing-values.js';
import { type RowTransform, transformCenters, transformedColumns } from '../../../data/transforms/row-transform.js';
import type { Scale } from '../../../data/transforms/scaling.js';
import { InputError, optionError, type Warning } from '../../../errors.js';
import { transformOf } from '../../../fitting/options/metric.js';
import { plainList } from '../../../model/stored.js';
import { phrase, render, setting } from '../../../phrase.js';
import { count, show } from '../../../text.js';
import { COVARIANCE_MODELS, type CovarianceForm, pooledCovariance } from '../structures/covariance.js';
import { clusterNumbers } from '../structures/numbering.js';
import { offerRow, type SampledRow } from '../structures/reservoir.js';
import { Structures } from '../structures/structures.js';
import { type SpcOptions, STRUCTURES } from './options.js';
import { commonestRow, frameFromWarmup, type WarmupRow } from './warmup.js';

export const STREAM_VERSION = 1;
/** The most features for a full covariance: by default, and on request. */
const FULL_FEATURES = { usual: 16, most: 128 };
/** The farthest that a row may lie, in radii. Farther rows would leave f32 no room for the labels' distances. */
const FARTHEST = 1e12;
/** After how many rows the structures note their clusters. Links by density cost more, and change ever more slowly. */
const TAG_ROWS = { first: 32, every: 256, perDoubling: 4 };

export interface StateOptions extends SpcOptions {
  scale: Scale;
  features?: readonly string[];
  missingValues?: MissingValues;
}

export interface StreamCounts {
  /** The number of rows that were pushed, the skipped ones too. */
  rows: number;
  skipped: number;
  /** Why the latest skipped row was skipped. */
  fault: string | null;
  /** The objective: Σ (1 − a row's largest typicality when it came). */
  objective: number;
}

/** The whole state of a stream, as JSON for `createStream`. Its fields are not meant to be read. */
export interface SavedStream extends StreamCounts {
  streamVersion: number;
  options: StateOptions;
  held: WarmupRow[];
  /** The stream's frame and structures. Null until the warm-up is over. */
  begun: {
    features: readonly string[] | null;
    frame: Frame;
    /** Present if the structures are spherical. The other forms follow from the options. */
    spherical?: true;
    /** Present if the structures are linked by the density of these rows. */
    sample?: SampledRow[];
    structures: {
      mean: number[];
      covariance: number[];
      weight: number;
      rows: number;
      age: number;
      idle: number;
      tag?: number;
    }[];
  } | null;
}

export interface ActiveStream {
  features: readonly string[] | null;
  /** The values in a row as it is given, before any transform. */
  columns: number;
  frame: Frame;
  covariance: CovarianceForm;
  structures: Structures;
  factor: Float64Array;
  row: Float64Array;
}

/** Columns are matched by name where both sides have names. */
function inOrder<Value>(
  values: ArrayLike<Value>,
  names: readonly string[] | null,
  wanted: readonly string[] | null,
): ArrayLike<Value> {
  return names && wanted && names !== wanted ? wanted.map((name) => values[names.indexOf(name)]) : values;
}

/** What makes a row of numbers unfit for a transform, if anything. Throws if no row of its width is fit. */
function faultUnder(
  transform: RowTransform,
  values: ArrayLike<number>,
  names: readonly string[] | null,
): string | null {
  transform.width(values.length);
  let fault: string | null = null;
  transform.check(values, (col, reason) => {
    fault ??= render(phrase`holds ${values[col]} in column ${show(names?.[col] ?? col)}, ${reason}`);
  });
  return fault;
}

export class StreamState {
  readonly counts: StreamCounts = { rows: 0, skipped: 0, fault: null, objective: 0 };
  /** What the choice of the columns left out or assumed. It is not saved. */
  notices: readonly Warning[] = [];
  begun: ActiveStream | undefined;
  private held: WarmupRow[] = [];

  readonly transform: RowTransform | null;
  private readonly isMissing: ((value: number) => boolean) | undefined;

  constructor(readonly options: StateOptions) {
    this.transform = rowTransformOf([transformOf(options)]);
    this.isMissing = missingTest(options.missingValues);
    if (this.transform && options.scale !== 'none')
      throw optionError(
        'scale',
        options.scale,
        `is '${options.scale}', but these rows are ${this.transform.noun}, which cannot be scaled. Leave it out.`,
      );
  }

  static restore({ options, held, begun, rows, skipped, fault, objective }: SavedStream): StreamState {
    const state = new StreamState(options);
    Object.assign(state.counts, { rows, skipped, fault, objective });
    state.held = [...held];
    state.begun = begun ? state.open(begun.features, begun) : undefined;
    for (const { mean, covariance, ...rest } of begun?.structures ?? []) {
      state.begun?.structures.add({
        tag: -1,
        ...rest,
        mean: Float64Array.from(mean),
        covariance: Float64Array.from(covariance),
      });
    }
    return state;
  }

  /** The names of the columns, once they are known. */
  get features(): readonly string[] | null {
    return this.begun?.features ?? this.options.features ?? null;
  }

  /** Adds a row to the stream. An unfit one is skipped before it has changed anything. */
  addRow(given: ArrayLike<unknown>, givenNames: readonly string[] | null, weight: number = 1): void {
    const { begun, options } = this;
    const names = transformedColumns(this.transform, this.features ?? givenNames);
    const values = inOrder(given, givenNames ?? (this.transform?.chooseColumns && options.features) ?? null, names);
    const fault = this.faultOf(values, names);
    if (fault) {
      this.skip(fault);
      return;
    }
    if (!begun) this.covarianceFor(values.length);
    this.counts.rows++;
    if (begun) this.absorb(begun, values as ArrayLike<number>, weight, this.counts.rows - this.counts.skipped - 1);
    else if (this.held.push({ names, values: plainList(values as ArrayLike<number>), weight }) >= options.warmup)
      this.begin();
  }

  /** Counts a skipped row. `fault` follows the row's name, which is `place` or else its number. */
  skip(fault: string, place: string = `Row ${this.counts.rows}`): void {
    this.counts.rows++;
    this.counts.skipped++;
    this.counts.fault = `${place} ${fault}`;
  }

  /** Ends the warm-up with the rows so far. */
  begin(): ActiveStream {
    const { held, options, counts } = this;
    if (this.begun) return this.begun;
    if (held.length === 0)
      throw new InputError(
        'no-rows',
        `The stream has had no complete row${counts.fault ? `: ${counts.fault}` : ' yet'}.`,
      );
    const { names, values } = commonestRow(held);
    const aligned = held.map((row) => inOrder(row.values, row.names, names) as number[]);
    const fits = (row: readonly number[]): boolean => row.length === values.length && row.every(Number.isFinite);
    const begun = this.open(
      names,
      frameFromWarmup(
        aligned.filter(fits).map((row) => plainList(this.transformed(row))),
        options,
      ),
    );
    this.begun = begun;
    this.held = [];
    let absorbed = 0;
    for (const [at, row] of aligned.entries()) {
      const fault = fits(row) ? this.faultOf(row, names) : 'lacks a column that the others have, or has one more';
      if (fault) Object.assign(counts, { skipped: counts.skipped + 1, fault: `One of the first rows ${fault}` });
      else this.absorb(begun, row, held[at].weight, absorbed++);
    }
    return begun;
  }

  toJSON(): SavedStream {
    const { begun } = this;
    const structures = (begun?.structures.all ?? []).map(({ mean, covariance, weight, rows, age, idle, tag }) => {
      return {
        mean: plainList(mean),
        covariance: plainList(covariance),
        weight,
        rows,
        age,
        idle,
        ...(tag >= 0 && { tag }),
      };
    });
    return structuredClone({
      streamVersion: STREAM_VERSION,
      options: this.options,
      ...this.counts,
      held: this.held,
      begun: begun
        ? {
            features: begun.features,
            frame: begun.frame,
            ...(begun.covariance === 'spherical' && { spherical: true as const }),
            ...(begun.structures.sample && { sample: begun.structures.sample }),
            structures,
          }
        : null,
    });
  }

  /** What makes a row unfit, if anything. */
  faultOf(values: ArrayLike<unknown>, names: readonly string[] | null): string | null {
    const { begun, transform } = this;
    const width = begun?.columns ?? names?.length ?? values.length;
    if (values.length !== width) return `has ${count(values.length, 'value')} instead of ${width}`;
    if (width === 0) return 'has no numbers';
    for (let col = 0; col < width; col++) {
      const value = values[col];
      const usable = typeof value === 'number' && Math.abs(value) <= LARGEST_VALUE;
      if (usable && this.isMissing?.(value))
        return `holds ${value} in column ${show(names?.[col] ?? col)}, which means missing`;
      if (usable && !(begun && !transform && Math.abs(value - begun.frame.offset[col]) * begun.factor[col] > FARTHEST))
        continue;
      return `holds ${show(value)} in column ${show(names?.[col] ?? col)}${usable ? ', which is too far from the others' : ''}`;
    }
    return transform && faultUnder(transform, values as ArrayLike<number>, names);
  }

  /** Notes each structure's cluster. It goes by the count of rows, so that a snapshot need change nothing. */
  private refreshTags(structures: Structures, absorbed: number): void {
    const every = structures.sample
      ? Math.max(TAG_ROWS.every, 2 ** Math.floor(Math.log2(absorbed)) / TAG_ROWS.perDoubling)
      : TAG_ROWS.every;
    if (absorbed < TAG_ROWS.first || (absorbed % every > 0 && structures.all.some(({ tag }) => tag >= 0))) return;
    for (const [part, tag] of clusterNumbers(structures, this.options).entries()) structures.all[part].tag = tag;
  }

  private transformed(values: ArrayLike<number>): ArrayLike<number> {
    return transformCenters([values], this.transform)[0];
  }

  private absorb(
    { frame, factor, row, structures }: ActiveStream,
    given: ArrayLike<number>,
    weight: number,
    absorbed: number,
  ): void {
    this.refreshTags(structures, absorbed);
    const values = this.transformed(given);
    for (let col = 0; col < row.length; col++) row[col] = (values[col] - frame.offset[col]) * factor[col];
    if (structures.sample) offerRow(structures.sample, row, weight, absorbed);
    this.counts.objective += weight * (1 - structures.push(row, weight));
  }

  private covarianceFor(features: number): ActiveStream['covariance'] {
    const { link, covariance = link !== 'density' && features > FULL_FEATURES.usual ? 'diagonal' : 'full' } =
      this.options;
    const most = covariance === 'full' ? FULL_FEATURES.most : MAX_FEATURES;
    if (features <= most) return covariance;
    const remedy = covariance === 'full' ? phrase`Pass ${setting('covariance', 'diagonal')}.` : 'Reduce them.';
    throw new InputError(
      'too-many-features',
      phrase`The rows have ${count(features, 'feature')}, but a ${covariance} covariance takes at most ${most}. ${remedy}`,
    );
  }

  private open(
    features: readonly string[] | null,
    { frame, spherical, sample }: { frame: Frame; spherical?: boolean; sample?: SampledRow[] },
  ): ActiveStream {
    const width = frame.offset.length;
    const covariance = sample ? 'full' : spherical ? 'spherical' : this.covarianceFor(width);
    const { maxSubclusters = STRUCTURES[sample ? 'density' : 'typicality'] } = this.options;
    // Each of many small cells is typical of few rows, and so none is given up for that.
    const structures = sample
      ? new Structures({ ...this.options, maxSubclusters, minWeight: 0 }, width, pooledCovariance(width), [...sample])
      : new Structures({ ...this.options, maxSubclusters }, width, COVARIANCE_MODELS[covariance](width));
    const columns = this.transform?.restore(frame.offset).length ?? width;
    return { features, columns, frame, covariance, structures, factor: factors(frame), row: new Float64Array(width) };
  }
}
