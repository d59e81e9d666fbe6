import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll } from 'vitest';
import { HANG_MS } from './limits.js';

export const ROOT = fileURLToPath(new URL('../../', import.meta.url));
export const CLI = join(ROOT, 'dist/node/cli.js');

/** A temporary folder to run commands in. It is removed after the tests. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), 'softmeans-test-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  const run = (command, words, options) =>
    spawnSync(command, words, { cwd: folder, encoding: 'utf8', timeout: HANG_MS, maxBuffer: 2 ** 28, ...options });
  return {
    folder,
    run,
    softmeans: (words, options) => run(process.execPath, [CLI, ...words.split(' ')], options),
    write: (name, contents) => writeFileSync(join(folder, name), contents),
    read: (name) => readFileSync(join(folder, name), 'utf8'),
  };
}
