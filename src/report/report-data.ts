/** All that a report shows, as plain data of a bounded size. */

import type { Structure } from '../fitting/assess/comparison.js';
import type { Progress } from '../fitting/options/common.js';
import type { Candidate } from '../model/model.js';
import type { ClusterText } from './in-words.js';

export interface Dot {
  /** The row's position in the data, counted from 0. */
  row: number;
  name?: string;
  x: number;
  y: number;
  /** The row's cluster, or null before a fit. */
  label: number | null;
  /** The row's largest membership. */
  membership: number;
  /** Present if the row is one of the oddest. */
  isOdd?: true;
}

/**
 * What the places in a plot stand for. `'features'` are the rows' own values or their principal components, and
 * `'lengths'` the same at one scale. In `'pixels'` y runs downward. `'degrees'` are a map of the globe, and
 * `'clusters'` a layout without axes that keeps the clusters apart. `'distances'` is one that keeps a model's own.
 */
export type Space = 'features' | 'lengths' | 'pixels' | 'degrees' | 'clusters' | 'distances';

/** How each cluster is shown. */
export interface Legend {
  names?: readonly string[];
  /** The clusters' colors, where they have their own. */
  colors?: readonly string[];
}

export interface Scatter extends Legend {
  space: Space;
  axes: [string, string];
  dots: Dot[];
  /** The place of each cluster's center. It is empty for one that is not drawn. */
  centers: number[][];
  outlines: { cluster: number; points: number[][] }[];
}

export interface Cell {
  text: string;
  /** The value that the cell is colored by: in standard deviations if the grid diverges, and else from 0 to 1. */
  tone: number;
}

/** A cell for each of some features and clusters. Null stands for all clusters. */
export interface Grid {
  clusters: (number | null)[];
  lines: { feature: string; cells: Cell[] }[];
  isDiverging: boolean;
}

/** Rows as lines over their features, in a panel for each cluster. */
export interface Series {
  steps: string[];
  /** What the values are. */
  unit: string;
  panels: { cluster: number; center: (number | null)[]; rows: { membership: number; values: (number | null)[] }[] }[];
}

export interface Table {
  head: string[];
  lines: string[][];
  /** How many of the first columns hold text. The others hold numbers. */
  textColumns: number;
}

export interface ReportData extends Scatter {
  title: string;
  /** What was found, and how. */
  summary: string;
  method: string;
  /** Whether the clusters are real. A model of shapes has none. */
  verdict: { kind: Structure['verdict']; text: string } | null;
  warnings: string[];
  /** The largest clusters in words, with the names of their typical rows. */
  descriptions: (Omit<ClusterText, 'typical' | 'medoid'> & { typical: string[]; medoid: string; stability: string })[];
  /** How many rows there are. */
  rows: number;
  sizes: number[];
  outliers: number;
  profiles: Grid | null;
  weights: Grid | null;
  /** How many features and clusters the grids leave out. */
  omitted: string;
  closeUp: Scatter | null;
  series: Series | null;
  history: Progress[][];
  odd: Table;
  ambiguous: Table;
  strays: Table;
  scan?: { criterion: keyof Candidate; candidates: Candidate[]; chosen: number };
}
