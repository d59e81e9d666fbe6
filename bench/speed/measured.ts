/** What the contenders that run in Node share. */
import { readFileSync } from 'node:fs';
import type { Matrix } from '../../src/index.js';
import { firstRows } from './workloads.js';

export interface Task {
  matrix: Matrix;
  init: number[][];
  checkedIterations: number;
  rest: string[];
}

export function readTask(): Task {
  const [file, ...words] = process.argv.slice(2);
  const [rows, cols, clusters, checkedIterations] = words.map(Number);
  const bytes = readFileSync(file);
  const matrix = { data: new Float32Array(bytes.buffer, bytes.byteOffset, rows * cols), rows, cols };
  return { matrix, init: firstRows(matrix, clusters), checkedIterations, rest: words.slice(4) };
}

/** On Linux, `maxRSS` begins at that of the parent process. */
export function peakBytes(): number {
  const own = process.platform === 'linux' && /VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))?.[1];
  return 1024 * (own ? Number(own) : process.resourceUsage().maxRSS);
}

/** The built package, as users get it. */
export function loadPackage(): Promise<typeof import('../../src/index.js')> {
  return import(new URL('../../dist/node/index.js', import.meta.url).href);
}

export function loadIo(): Promise<typeof import('../../src/io/index.js')> {
  return import(new URL('../../dist/node/io.js', import.meta.url).href);
}
