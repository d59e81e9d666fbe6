import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { CHECKED_ITERATIONS, median, type Workload } from './workloads.js';

/** What a contender's process prints, as its last line. */
export interface Measurement {
  /** The median time of an iteration. */
  milliseconds: number;
  /** The peak of resident memory, above what the process held with only the data loaded. */
  extraBytes: number;
  /** After `CHECKED_ITERATIONS`, flat. */
  centers: number[];
  note?: string;
}

/** The exit status of a script whose library is not installed. */
const ABSENT = 3;

export function script(name: string): string {
  return fileURLToPath(new URL(name, import.meta.url));
}

/** The arguments that every contender's script begins with. The file holds the rows as f32. */
export function workloadWords(file: string, { rows, features, clusters }: Workload): string[] {
  return [file, ...[rows, features, clusters, CHECKED_ITERATIONS].map(String)];
}

/** Runs a script in a process of its own, and gives its last line as JSON. Null if it is absent. */
export async function runContender<Result = Measurement>(
  command: string,
  words: readonly string[],
  env: NodeJS.ProcessEnv = process.env,
): Promise<Result | null> {
  const child = spawn(command, words, { env, stdio: ['ignore', 'pipe', 'pipe'] });
  const status = new Promise((resolve) => child.on('error', () => resolve(ABSENT)).on('close', resolve));
  let errors = '';
  child.stderr.on('data', (text) => {
    errors += text;
  });
  // e1071 has no clock or callback, but prints a line at each iteration.
  const ticks: number[] = [];
  let last = '';
  createInterface(child.stdout).on('line', (line) => {
    if (line.startsWith('Iteration:')) ticks.push(performance.now());
    last = line;
  });
  if ((await status) === ABSENT) return null;
  if ((await status) !== 0) throw new Error(`${command} ${words.join(' ')} failed:\n${errors}`);
  const milliseconds = median(ticks.slice(1).map((tick, at) => tick - ticks[at]));
  return { milliseconds, ...JSON.parse(last) };
}

export function runNode<Result = Measurement>(name: string, words: readonly string[]): Promise<Result | null> {
  return runContender<Result>(process.execPath, ['--import', 'tsx', script(name), ...words]);
}

/** With the first Python that has the script's libraries, and with OpenBLAS free to choose its best kernels. */
export async function runPython<Result = Measurement>(name: string, words: readonly string[]): Promise<Result | null> {
  const env = {
    ...process.env,
    OPENBLAS_CORETYPE: undefined,
    OPENBLAS_L2_SIZE: undefined,
    PYTHONDONTWRITEBYTECODE: '1',
  };
  const run = (python: string): Promise<Result | null> => runContender<Result>(python, [script(name), ...words], env);
  return (await run('python3')) ?? run('/usr/bin/python3');
}

export interface WholeFit {
  seconds: number;
  /** The median time of an iteration. */
  milliseconds: number;
  /** The peak of the whole process. */
  wholeBytes: number;
  objectives: number[];
  /** Of the first rows. */
  labels: number[];
}

export async function wholeFit(words: readonly string[], algorithm: string, options: object): Promise<WholeFit> {
  return (await runNode<WholeFit>('run-fit.ts', [...words, algorithm, JSON.stringify(options)])) as WholeFit;
}
