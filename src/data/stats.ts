import { InputError } from '../errors.js';
import type { Pulse } from '../platform/cancellation.js';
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
  let rowWeights = new Float64Array(0);
  for await (const chunk of input.chunks()) {
    if (survey.rows === 0) survey = emptySurvey(input, weights, chunk.cols);
    if (rowWeights.length < chunk.rows) rowWeights = new Float64Array(chunk.rows);
    weighRows(survey, chunk, missing, rowWeights);
    addColumns(survey, chunk, rowWeights);
    survey.rows += chunk.rows;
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

/** Checks a chunk's rows, and writes their weights. A skipped row has none. */
function weighRows(survey: Survey, { data, rows, cols }: Matrix, missing: Missing, into: Float64Array): void {
  const { weights, typical } = survey;
  let { totalWeight } = survey;
  let amiss = nextAmiss(data, 0);
  for (let row = 0; row < rows; row++) {
    const index = survey.rows + row;
    const end = (row + 1) * cols;
    const complete = amiss >= end;
    for (; amiss < end; amiss = nextAmiss(data, amiss + 1)) {
      if (missing === 'error' || !Number.isNaN(data[amiss]))
        throw badCell(data[amiss], index, survey.input.names?.[amiss % cols] ?? amiss % cols);
    }
    if (!complete) survey.skipped.push(index);
    const weight = !complete ? 0 : weights && index < weights.length ? checkedWeight(weights[index], index) : 1;
    into[row] = weight;
    if (weight === 0) continue;
    totalWeight += weight;
    // The stride is a power of two.
    if ((typical.counted++ & (typical.stride - 1)) === 0) keepTypical(typical, data.subarray(end - cols, end));
  }
  survey.totalWeight = totalWeight;
}

/** The first cell from `from` on that is missing or too large, or else the length. */
function nextAmiss(data: Matrix['data'], from: number): number {
  let at = from;
  while (at < data.length && Math.abs(data[at]) <= LARGEST_VALUE) at++;
  return at;
}

function addColumns({ min, max, sum }: Survey, { data, rows, cols }: Matrix, weights: Float64Array): void {
  for (let col = 0; col < cols; col++) {
    let low = min[col];
    let high = max[col];
    let total = sum[col];
    for (let row = 0, at = col; row < rows; row++, at += cols) {
      if (weights[row] === 0) continue;
      const value = data[at];
      if (value < low) low = value;
      if (value > high) high = value;
      total += weights[row] * value;
    }
    min[col] = low;
    max[col] = high;
    sum[col] = total;
  }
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
