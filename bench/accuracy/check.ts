import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/** One figure, and the bound that it must keep. */
export interface Check {
  name: string;
  ours: number;
  must: ['≥' | '≤' | '=', number];
  /** What the algorithm's paper reports. */
  paper?: number;
}

/** A group of checks, on the reference data in a folder. */
export type Suite = (folder: string) => AsyncIterable<Check>;

export function passes({ ours, must: [relation, bound] }: Check): boolean {
  if (relation === '=') return ours === bound;
  return relation === '≥' ? ours >= bound : ours <= bound;
}

export const SEEDS = 20;

/** For how many seeds something holds. */
export async function successes(holds: (seed: number) => Promise<boolean>): Promise<number> {
  let count = 0;
  for (let seed = 0; seed < SEEDS; seed++) count += Number(await holds(seed));
  return count;
}

export interface Labelled {
  rows: number[][];
  /** The same as text. */
  cells: string[][];
  truth: string[];
  classes: number;
}

/** A table with a header, the features first and the class last. */
export function loadTable(folder: string, file: string): Labelled {
  const lines = readFileSync(join(folder, 'data', file), 'utf8')
    .trim()
    .split('\n')
    .slice(1);
  const cells = lines.map((line) => line.split(','));
  const truth = cells.map((row) => row[row.length - 1]);
  return {
    rows: cells.map((row) => row.slice(0, -1).map(Number)),
    cells: cells.map((row) => row.slice(0, -1)),
    truth,
    classes: new Set(truth).size,
  };
}
