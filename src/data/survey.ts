import { InputError } from '../errors.js';
import type { Pulse } from '../pulse.js';
import { count, show } from '../text.js';
import type { Input } from './input.js';
import type { Matrix } from './matrix.js';

export type Missing = 'error' | 'skip';

/** What one reading of the data tells. */
export interface Survey {
  input: Input;
  weights: ArrayLike<number> | null;
  /** All rows, the skipped ones too. */
  rows: number;
  features: number;
  /** The incomplete rows, in order. Of rows elsewhere, only how many. */
  skipped: number[];
  totalWeight: number;
  /** Per feature: over the rows that carry weight, the range and Σ weight · value. */
  min: Float64Array;
  max: Float64Array;
  sum: Float64Array;
  /** A few of those rows, evenly spaced: every `stride`-th of the `counted`. */
  typical: { rows: ArrayLike<number>[]; stride: number; counted: number };
}

/** Squares of larger values overflow f64. */
export const LARGEST_VALUE = 1e140;
const TYPICAL_ROWS = 128;

/** Reads the data once and refuses what no back end may see. */
export async function surveyData(
  input: Input,
  weights: ArrayLike<number> | null,
  missing: Missing,
  pulse: Pulse,
): Promise<Survey> {
  if (input.elsewhere) return input.elsewhere.survey(input);
  let survey = emptySurvey(input, weights, 0);
  for await (const chunk of input.chunks()) {
    if (survey.rows === 0) survey = emptySurvey(input, weights, chunk.cols);
    if (weights || !addWhole(survey, chunk)) addChunk(survey, chunk, missing);
    await pulse();
  }
  if (weights && weights.length !== survey.rows) {
    const message = `There are ${count(weights.length, 'weight')} for ${count(survey.rows, 'row')}. Give one per row.`;
    throw new InputError('invalid-weights', message);
  }
  return survey;
}

function emptySurvey(input: Input, weights: ArrayLike<number> | null, features: number): Survey {
  return {
    input,
    weights,
    rows: 0,
    features,
    skipped: [],
    totalWeight: 0,
    min: new Float64Array(features).fill(Number.POSITIVE_INFINITY),
    max: new Float64Array(features).fill(Number.NEGATIVE_INFINITY),
    sum: new Float64Array(features),
    typical: { rows: [], stride: 1, counted: 0 },
  };
}

/** The quick way for rows without weights, a column at a time. It does nothing, and says so, if a value is amiss. */
function addWhole(survey: Survey, { data, rows, cols }: Matrix): boolean {
  for (let at = 0; at < data.length; at++) if (!(Math.abs(data[at]) <= LARGEST_VALUE)) return false;
  const { min, max, sum, typical } = survey;
  for (let col = 0; col < cols; col++) {
    let low = min[col];
    let high = max[col];
    let total = sum[col];
    for (let at = col; at < data.length; at += cols) {
      const value = data[at];
      if (value < low) low = value;
      if (value > high) high = value;
      total += value;
    }
    [min[col], max[col], sum[col]] = [low, high, total];
  }
  const next = (row: number): number =>
    Math.ceil((typical.counted + row) / typical.stride) * typical.stride - typical.counted;
  for (let row = next(0); row < rows; row = next(row + 1))
    keepTypical(typical, data.subarray(row * cols, (row + 1) * cols));
  typical.counted += rows;
  survey.totalWeight += rows;
  survey.rows += rows;
  return true;
}

function addChunk(survey: Survey, { data, rows, cols }: Matrix, missing: Missing): void {
  const { weights, min, max, sum, typical } = survey;
  for (let row = 0; row < rows; row++) {
    const index = survey.rows + row;
    let complete = true;
    for (let col = 0; col < cols; col++) {
      const value = data[row * cols + col];
      if (Math.abs(value) <= LARGEST_VALUE) continue;
      if (missing === 'error' || !Number.isNaN(value)) throw badCell(value, index, survey.input.names?.[col] ?? col);
      complete = false;
    }
    if (!complete) {
      survey.skipped.push(index);
      continue;
    }
    const weight = weights && index < weights.length ? checkedWeight(weights[index], index) : 1;
    if (weight === 0) continue;
    survey.totalWeight += weight;
    if (typical.counted++ % typical.stride === 0) keepTypical(typical, data.subarray(row * cols, (row + 1) * cols));
    for (let col = 0; col < cols; col++) {
      const value = data[row * cols + col];
      if (value < min[col]) min[col] = value;
      if (value > max[col]) max[col] = value;
      sum[col] += weight * value;
    }
  }
  survey.rows += rows;
}

function keepTypical(typical: Survey['typical'], row: ArrayLike<number>): void {
  if (typical.rows.push(Float64Array.from(row)) < TYPICAL_ROWS) return;
  typical.rows = typical.rows.filter((_, at) => at % 2 === 0);
  typical.stride *= 2;
}

function checkedWeight(weight: number, row: number): number {
  if (typeof weight === 'number' && weight >= 0 && weight <= LARGEST_VALUE) return weight;
  const message = `The weight of row ${row} is ${show(weight)}. Weights must be finite numbers, 0 or more.`;
  throw new InputError('invalid-weights', message, { row });
}

function badCell(value: number, row: number, column: number | string): InputError {
  const place = `Row ${row}, column ${show(column)}`;
  if (Number.isNaN(value)) {
    const remedy = "Fill it in, or pass missing: 'skip' to leave such rows out.";
    return new InputError('missing-value', `${place} is missing (NaN, null or undefined). ${remedy}`, { row, column });
  }
  const remedy = `Values must lie within ±${LARGEST_VALUE}: correct it, or remove the row.`;
  return new InputError('out-of-range', `${place} holds ${value}. ${remedy}`, { row, column });
}
