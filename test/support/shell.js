import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, vi } from 'vitest';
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
    /** Runs a command that succeeds in this process, which spares the start of another. */
    async here(words) {
      const printed = { stdout: '', stderr: '' };
      const { createProgram } = await import('../../src/cli/program.js');
      const before = process.cwd();
      const spies = Object.keys(printed).map((name) =>
        vi.spyOn(process[name], 'write').mockImplementation((text, ...rest) => {
          printed[name] += Buffer.from(text);
          rest.find((one) => typeof one === 'function')?.();
          return true;
        }),
      );
      process.chdir(folder);
      try {
        await createProgram().parseAsync(words.split(' '), { from: 'user' });
      } finally {
        process.chdir(before);
        for (const spy of spies) spy.mockRestore();
      }
      return printed;
    },
    write: (name, contents) => writeFileSync(join(folder, name), contents),
    read: (name) => readFileSync(join(folder, name), 'utf8'),
  };
}
