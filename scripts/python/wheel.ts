/** Builds the wheel, and installs it outside the checkout. */

import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';

/** What the build and the tests import. Debian has them as packages, and elsewhere pip installs them. */
const NEEDED = ['build', 'hatchling', 'scikit-learn', 'pandas', 'pytest'];

export function run(command: string, words: string[], cwd?: string): void {
  const env = { ...process.env, PYTHONDONTWRITEBYTECODE: '1', PIP_DISABLE_PIP_VERSION_CHECK: '1' };
  execFileSync(command, words, { stdio: 'inherit', cwd, env });
}

/**
 * Makes an environment in a folder, with the wheel and all that `base` has, and gives its Python.
 * The default base is the system's Python.
 */
export function installWheel(folder: string, base?: string): string {
  const isDebian = existsSync('/etc/debian_version');
  const isWindows = process.platform === 'win32';
  const system = isDebian ? '/usr/bin/python3' : isWindows ? 'python' : 'python3';
  run(base ?? system, ['-m', 'venv', '--system-site-packages', join(folder, 'venv')]);
  const python = join(folder, 'venv', isWindows ? 'Scripts' : 'bin', 'python');
  if (!base && !isDebian) run(python, ['-m', 'pip', 'install', '--quiet', ...NEEDED]);
  const built = join(folder, 'built');
  // The wheel is made from the source archive, so that this is tested too.
  // Debian's hatchling asks for a package that it needs only for editable installs, so the check is skipped.
  execFileSync(
    python,
    ['-m', 'build', '--no-isolation', '--skip-dependency-check', '--outdir', built, resolve('python')],
    {
      cwd: folder,
      stdio: 'pipe',
      encoding: 'utf8',
    },
  );
  const wheels = readdirSync(built).filter((name) => name.endsWith('.whl'));
  run(python, ['-m', 'pip', 'install', '--quiet', '--no-index', join(built, wheels[0])]);
  return python;
}
