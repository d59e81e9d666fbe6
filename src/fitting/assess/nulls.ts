/** Rows that are like some given ones, but have no clusters. Missing values stay where they are. */

import { type Random, shuffled } from '../../math/random.js';
import { fillScores, interpolate, NormalTable, rescale, spreadOf } from './scores.js';
import { unimodal } from './unimodal.js';

/** A column of the data: one of numbers, or the features that stand for the categories of one. */
export interface Column {
  isCategorical: boolean;
  features: Float64Array[];
}

interface Cloud {
  draw(): Column[];
  /** Whether ties hide a part of the correlations that it is meant to keep. */
  isBlurred: boolean;
}

function presentRows(values: Float64Array): number[] {
  const rows: number[] = [];
  for (let row = 0; row < values.length; row++) if (!Number.isNaN(values[row])) rows.push(row);
  return rows;
}

function shuffleColumn({ isCategorical, features }: Column, random: Random): Column {
  const rows = presentRows(features[0]);
  const sources = shuffled(rows, random);
  const moved = (values: Float64Array): Float64Array => {
    const into = values.slice();
    for (let at = 0; at < rows.length; at++) into[rows[at]] = values[sources[at]];
    return into;
  };
  return { isCategorical, features: features.map(moved) };
}

/** Keeps each column's values, and loses all relations between the columns. */
export function shuffledColumns(columns: readonly Column[], random: Random): Column[] {
  return columns.map((column) => shuffleColumn(column, random));
}

/** The rounds of rotations. After them, each row is a mixture of 2 to this many. */
const ROUNDS = 7;

/** Turns pairs of rows by 45°, round after round. That makes each row Gaussian, and keeps the covariances exactly. */
function mix(scores: Float64Array, rounds: readonly Int32Array[]): void {
  for (const order of rounds) {
    for (let at = 1; at < order.length; at += 2) {
      const first = scores[order[at - 1]];
      const second = scores[order[at]];
      scores[order[at - 1]] = Math.SQRT1_2 * (first + second);
      scores[order[at]] = Math.SQRT1_2 * (first - second);
    }
  }
}

/**
 * One cloud with the means, deviations and correlations of the columns of numbers, each of which has one mode (after
 * Helgeson, Vock and Bair 2021). Columns of categories are shuffled.
 */
export function oneCloud(columns: readonly Column[], random: Random): Cloud {
  const table = new NormalTable();
  const rows = [...columns[0].features[0].keys()];
  const margins = columns.map(({ isCategorical, features: [values] }) => {
    const sorted = values.filter((value) => !Number.isNaN(value)).sort();
    if (isCategorical || !(sorted[0] < sorted[sorted.length - 1])) return null;
    return { ...unimodal(sorted), spread: spreadOf(sorted), scores: table.scoresOf(values, sorted) };
  });
  fillScores(
    margins.flatMap((margin) => (margin ? [margin.scores] : [])),
    table,
    random,
  );
  function draw(): Column[] {
    const rounds = Array.from({ length: ROUNDS }, () => Int32Array.from(shuffled(rows, random)));
    return columns.map((column, col) => {
      const margin = margins[col];
      if (!margin) return shuffleColumn(column, random);
      const [given] = column.features;
      const drawn = margin.scores.slice();
      mix(drawn, rounds);
      for (let row = 0; row < drawn.length; row++) {
        const place = margin.values.length * table.shareBelow(drawn[row]) - 0.5;
        const value = interpolate(margin.values, margin.isDiscrete ? Math.round(place) : place);
        drawn[row] = Number.isNaN(given[row]) ? Number.NaN : value;
      }
      return { isCategorical: false, features: [rescale(drawn, margin.spread)] };
    });
  }
  return { draw, isBlurred: margins.some((margin) => margin?.isDiscrete) };
}
