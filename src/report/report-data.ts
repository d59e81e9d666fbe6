/** All that a report shows, as plain data of a bounded size. */

import type { Progress } from '../fitting/options.js';
import type { Candidate } from '../model/model.js';

export interface Dot {
  /** Counted from 0. */
  row: number;
  x: number;
  y: number;
  /** Null before a fit. */
  label: number | null;
  /** Its largest. */
  membership: number;
}

/** A number for a cluster and a feature. */
export interface Cell {
  cluster: string;
  feature: string;
  text: string;
  /** What it is colored by. */
  tone: number;
}

export interface Table {
  head: string[];
  lines: string[][];
}

export interface ReportData {
  title: string;
  summary: string;
  warnings: string[];
  /** The rows that were looked at, and all that there are. */
  shown: number;
  rows: number;
  axes: [string, string];
  /** Whether a length is the same along both. */
  isotropic: boolean;
  dots: Dot[];
  centers: number[][];
  outlines: { cluster: number; points: number[][] }[];
  sizes: number[];
  outliers: number;
  categorical: boolean;
  profiles: Cell[];
  weights: Cell[];
  /** Of the features and of the clusters, if the cells leave some out. */
  omitted: string;
  history: Progress[][];
  ambiguous: Table;
  strays: Table;
  scan?: { criterion: keyof Candidate; candidates: Candidate[]; chosen: number };
}

export type Scatter = Pick<ReportData, 'axes' | 'isotropic' | 'dots' | 'centers' | 'outlines'>;
