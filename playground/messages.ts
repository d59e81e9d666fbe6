/** What the worker tells the page. */

import type { Progress } from '../src/fitting/options/common.js';
import type { Mention } from '../src/phrase.js';
import type { ReportData, Scatter, Table } from '../src/report/report-data.js';
import type { Image } from '../src/vision/image.js';

/** An option that a message names, and any value that it advises. */
export interface Remedy extends Pick<Mention, 'setTo'> {
  option: string;
}

/** A warning or an error, with the options that it names. */
export interface Notice {
  message: string;
  remedies: Remedy[];
}

/** How a call ended. */
export type Answer<Value> = { value: Value } | { problem: Notice } | { isCancelled: true };

export interface Column {
  name: string;
  isUsed: boolean;
  isText: boolean;
}

/** A picture, with the numbers of any shapes at their places. */
export interface Picture {
  image: Image;
  marks: { x: number; y: number; text: string }[];
}

export type View = Scatter | Picture;

/** The data as some settings read it, before any fit. */
export interface Inspection {
  size: string;
  rows: number;
  columns: Column[];
  view: View | null;
  notices: Notice[];
  /** Why it cannot be fitted so. */
  problem: Notice | null;
}

/** How far some work has got. `steps` and `notices` are those since the last frame. */
export interface Frame {
  text: string;
  /** The share of the phase that is done, if that can be told. */
  done?: number;
  steps: Progress[];
  view?: View;
  notices: Notice[];
}

/** The memberships all over the plane of a scatter plot, as a picture. */
export interface Field {
  image: Image;
  x: number[];
  y: number[];
}

export interface Outcome {
  reportData: ReportData;
  notices: Notice[];
  /** More of what was found, a sentence each. */
  findings: string[];
  field: Field | null;
  /** Of a picture: the result, and any second form that is faded by membership. */
  pictures: Picture[];
  /** What can be downloaded: a name for its button, and the names of its files, one for each format. */
  downloads: Record<string, string[]>;
}

export interface Comparison {
  job: string;
  table: Table;
  /** Why a back end could not run, a sentence each. */
  refusals: string[];
  /** Whether the differences are fine. Null until all have run. */
  verdict: string | null;
}
