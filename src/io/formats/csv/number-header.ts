/** Tells a header of numbers, such as years, wavelengths or pandas' 0, 1, 2, from a first row of data. */

import { isNumber, type Values } from './top-rows.js';

/** The chance below which a first row of whole numbers is no accident: if they are in order, and if not. */
const CHANCE = { ordered: 0.002, unordered: 1e-6 };

function isYear(value: number): boolean {
  return Number.isInteger(value) && value > 1800 && value < 2200;
}

/** Whether a value lies farther from some others than they lie from each other. */
function isFarFrom(value: number, others: readonly number[]): boolean {
  const low = Math.min(...others);
  const high = Math.max(...others);
  return others.length >= 3 && Math.max(low - value, value - high) > high - low;
}

/** Whether the first row, `cells`, names the columns. `numeric` has the columns that hold numbers below it. */
export function isNumberHeader(cells: readonly string[], rows: readonly Values[], numeric: readonly number[]): boolean {
  const [first, ...body] = rows;
  const named = numeric.filter((col) => isNumber(first[col]));
  const names = named.map((col) => first[col] as number);
  if (names.length < 2 || new Set(names).size < names.length) return false;
  const below = named.map((col) => body.map((row) => row[col]).filter(isNumber));
  const steps = names.slice(1).map((name, at) => name - names[at]);
  const isOrdered = steps.every((step) => Math.sign(step) === Math.sign(steps[0]));
  const isEven = steps.length >= 2 && steps.every((step) => Math.abs(step / steps[0] - 1) < 0.05);
  const wordsAboveNumbers = numeric.filter((col) => first[col] === null).length;
  const chanceOfWhole = named.every((col) => /^\s*-?\d+\s*$/.test(cells[col]))
    ? below.reduce((chance, own) => (chance * (own.filter(Number.isInteger).length + 1)) / (own.length + 2), 1)
    : 1;
  if (!isOrdered) return chanceOfWhole < CHANCE.unordered || wordsAboveNumbers >= 2;

  const countsUp = isEven && steps[0] === 1 && (names[0] === 0 || isYear(names[0]));
  const areYears = names.every(isYear) && 2 * below.flat().filter(isYear).length < below.flat().length;
  const hasBlankCorner = cells[0].trim() === '' && body.length > 0 && body.every((row) => !Number.isNaN(row[0]));
  const areFar = (isEven || first[0] === null) && names.every((name, at) => isFarFrom(name, below[at]));
  return countsUp || areYears || hasBlankCorner || areFar || wordsAboveNumbers > 0 || chanceOfWhole < CHANCE.ordered;
}
