/**
 * npm run test:python [-- WORDS…] runs pytest on the built wheel, with any words for it.
 * PYTHON names another Python than the system's, which must have all that the tests import.
 */

import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { installWheel, run } from './wheel.js';

const folder: string = mkdtempSync(join(tmpdir(), 'softmeans-python-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
const python: string = installWheel(folder, process.env.PYTHON);
try {
  run(python, ['-m', 'pytest', ...process.argv.slice(2)], resolve('python'));
} catch {
  process.exitCode = 1;
}
