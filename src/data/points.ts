import type { Points } from '../math/arrays.js';

/** Weighted rows that stand for a data set. */
export interface Sample extends Points {
  weights: Float64Array;
}

export class SampleBuilder {
  rows: number = 0;
  readonly values: Float64Array;
  readonly weights: Float64Array;

  constructor(
    capacity: number,
    readonly features: number,
  ) {
    this.values = new Float64Array(capacity * features);
    this.weights = new Float64Array(capacity);
  }

  add(values: Float64Array, row: number, weight: number): void {
    const { features } = this;
    for (let j = 0; j < features; j++) this.values[this.rows * features + j] = values[row * features + j];
    this.weights[this.rows++] = weight;
  }

  build(): Sample {
    const { rows, features } = this;
    return {
      rows,
      features,
      values: this.values.subarray(0, rows * features),
      weights: this.weights.subarray(0, rows),
    };
  }
}

export function joinSamples(parts: readonly Sample[], features: number): Sample {
  const joined = new SampleBuilder(
    parts.reduce((total, { rows }) => total + rows, 0),
    features,
  );
  for (const { rows, values, weights } of parts)
    for (let row = 0; row < rows; row++) joined.add(values, row, weights[row]);
  return joined.build();
}

/** A sample followed by more rows. It grows in place if its builder left room, since a copy is costly. */
export function extendSample(sample: Sample, more: Sample): Sample {
  const { features } = sample;
  const rows = sample.rows + more.rows;
  if (sample.weights.buffer.byteLength < rows * Float64Array.BYTES_PER_ELEMENT)
    return joinSamples([sample, more], features);
  const values = new Float64Array(sample.values.buffer, 0, rows * features);
  const weights = new Float64Array(sample.weights.buffer, 0, rows);
  values.set(more.values, sample.values.length);
  weights.set(more.weights, sample.rows);
  return { rows, features, values, weights };
}
