/** A whole default fit of ours, in a process of its own. */
import { runNode } from './contender.js';

export interface Timed {
  seconds: number;
  /** The sum of squared distances from each row to the center of its label. */
  sse: number;
}

export interface OwnFit extends Timed {
  /** The seconds in which the host was not waiting for a device. */
  busySeconds: number;
  /** The peak of memory, above that of the process with the caller's rows. */
  extraBytes: number;
  /** Of some checked rows, those that have a center nearer than their label's. */
  wrongLabels: number;
  emptyClusters: number;
  phases: Record<string, number>;
  iterations: number;
  m?: number;
  warnings: string[];
}

/** Our fits are short, so each is the median of so many. */
const TURNS = 3;

export async function ownFit(
  words: string[],
  algorithm: string,
  options: object,
  turns: number = TURNS,
): Promise<OwnFit> {
  const fits: OwnFit[] = [];
  while (fits.length < turns)
    fits.push((await runNode<OwnFit>('run-default-fit.ts', [...words, algorithm, JSON.stringify(options)])) as OwnFit);
  return fits.sort((a, b) => a.seconds - b.seconds)[turns >> 1];
}

export function detailsOf({ phases, iterations, m, warnings }: OwnFit): string {
  const times = Object.entries(phases).map(([phase, seconds]) => `${phase} ${seconds.toFixed(2)}`);
  return `\n${' '.repeat(22)}${[...times, `${iterations} iterations`, ...(m ? [`m = ${m}`] : []), ...warnings].join(', ')}`;
}
