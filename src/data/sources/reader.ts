/** The chosen columns of some data, on their way through an ordered list of transforms. */

import type { Warning } from '../../errors.js';
import type { Matrix } from '../matrix.js';
import type { Direction, Schema } from '../schema.js';

/** The chosen columns of any kind of `Data`, as small chunks of one width that can be read again and again. */
export interface Input {
  names: readonly string[] | null;
  /** The number of rows, if it is known before they are read. */
  rows: number | undefined;
  /** Whether reading it again may cost more than reading a binary file. */
  isSlow: boolean;
  /** What the choice of the columns left out or assumed. */
  notices: readonly Warning[];
  chunks(): AsyncIterable<Matrix>;
}

/** The transforms that the threads of a scanner can apply, in this order, before each of their passes. */
export interface RowSteps {
  /** The values within these ranges become NaN. */
  markers?: readonly (readonly [low: number, high: number])[];
  direction?: Direction;
}

/** A `TransformSpec`, ready to be applied. */
export interface Transform {
  apply(chunks: AsyncIterable<Matrix>): AsyncIterable<Matrix>;
  /** What a scanner does in its place, or null if only `apply` can do it. */
  steps: RowSteps | null;
}

function applyAll(transforms: readonly Transform[], chunks: AsyncIterable<Matrix>): AsyncIterable<Matrix> {
  return transforms.reduce((rows, transform) => transform.apply(rows), chunks);
}

export class RowReader {
  /** What a scanner has to do to the raw chunks. */
  readonly steps: RowSteps;
  /** The transforms up to the last one that no scanner can apply, and those after it. */
  private readonly early: readonly Transform[];
  private readonly late: readonly Transform[];

  constructor(
    readonly input: Input,
    readonly schema: Schema,
    transforms: readonly Transform[] = [],
  ) {
    const firstLate = transforms.findLastIndex(({ steps }) => !steps) + 1;
    this.early = transforms.slice(0, firstLate);
    this.late = transforms.slice(firstLate);
    this.steps = Object.assign({}, ...this.late.map(({ steps }) => steps));
  }

  /** Whether the raw chunks lack any transform. */
  get hasSteps(): boolean {
    return this.late.length > 0;
  }

  /** Whether the features are the input's own values. */
  get isPlain(): boolean {
    return this.early.length === 0 && !this.hasSteps && !this.schema.codebook;
  }

  /** The rows after all transforms. */
  chunks(): AsyncIterable<Matrix> {
    return this.finish(this.rawChunks());
  }

  /** The rows before the transforms of `steps`. */
  rawChunks(): AsyncIterable<Matrix> {
    return applyAll(this.early, this.input.chunks());
  }

  /** Applies the transforms of `steps` on the host. */
  finish(rawChunks: AsyncIterable<Matrix>): AsyncIterable<Matrix> {
    return applyAll(this.late, rawChunks);
  }
}
