/** All that a report shows, as plain data of a bounded size. */

import type { Structure } from '../fitting/assess/structure.js';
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
}

/** A number for a cluster and a feature. */
export interface Cell {
  cluster: string;
  feature: string;
  text: string;
  /** The value that the cell is colored by. */
  tone: number;
}

export interface Table {
  /** Whether the first column holds names. */
  isNamed?: boolean;
  head: string[];
  lines: string[][];
}

export interface ReportData {
  title: string;
  summary: string;
  /** Whether the clusters are real. A model of shapes has none. */
  verdict: { kind: Structure['verdict']; text: string } | null;
  warnings: string[];
  /** The names of the clusters, if they have any. */
  names?: readonly string[];
  /** The largest clusters in words, with the names of their typical rows. */
  descriptions: (Omit<ClusterText, 'typical'> & { typical: string[]; stability: string })[];
  /** How many rows are drawn. `rows` is how many there are. */
  shown: number;
  rows: number;
  axes: [string, string];
  /** Whether a length is the same along both axes. */
  isotropic: boolean;
  dots: Dot[];
  centers: number[][];
  outlines: { cluster: number; points: number[][] }[];
  sizes: number[];
  outliers: number;
  categorical: boolean;
  profiles: Cell[];
  weights: Cell[];
  /** How many features and clusters the cells leave out. */
  omitted: string;
  history: Progress[][];
  ambiguous: Table;
  strays: Table;
  scan?: { criterion: keyof Candidate; candidates: Candidate[]; chosen: number };
}

export type Scatter = Pick<ReportData, 'axes' | 'isotropic' | 'dots' | 'centers' | 'outlines' | 'names'>;
