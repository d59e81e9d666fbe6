// Installs what is missing: the npm packages, and on Debian what the tests use. With --adapters that is three software
// WebGPU adapters, Chromium, Firefox and Redis. With --python it is what builds and tests the Python package.
// It is plain JavaScript because it runs before anything is installed.
import { spawnSync } from 'node:child_process';
import { existsSync, statSync } from 'node:fs';

const LLVMPIPE = ['libegl1', 'libgles2', 'libegl-mesa0', 'libgl1-mesa-dri'];
const SWIFTSHADER = ['chromium', 'libvulkan1'];
const LAVAPIPE = ['firefox-esr', 'mesa-vulkan-drivers'];
const REDIS = ['redis-server'];
const PYTHON = ['venv', 'build', 'hatchling', 'sklearn', 'pandas', 'pytest'].map((name) => `python3-${name}`);

/** @param {string} command */
function run(command) {
  console.error(`$ ${command}`);
  const { status } = spawnSync(command, { shell: true, stdio: ['inherit', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

function installPackages() {
  const stamp = 'node_modules/.package-lock.json';
  const current = existsSync(stamp) && statSync(stamp).mtimeMs >= statSync('package-lock.json').mtimeMs;
  if (!current || !existsSync('node_modules/assemblyscript'))
    run('npm ci --include=dev --include=optional --ignore-scripts');
}

/** @param {string} name */
function isInstalled(name) {
  return /^Status: install ok installed/m.test(
    spawnSync('dpkg-query', ['--status', name], { encoding: 'utf8' }).stdout,
  );
}

/** @param {string[]} names */
function installOnDebian(names) {
  if (!existsSync('/etc/debian_version')) return;
  const missing = names.filter((name) => !isInstalled(name));
  if (missing.length === 0) return;
  const apt = `${process.getuid?.() === 0 ? '' : 'sudo '}env DEBIAN_FRONTEND=noninteractive apt-get --quiet=2`;
  run(`${apt} update`);
  run(`${apt} install --yes --no-install-recommends ${missing.join(' ')}`);
}

installPackages();
if (process.argv.includes('--adapters')) installOnDebian([...LLVMPIPE, ...SWIFTSHADER, ...LAVAPIPE, ...REDIS]);
if (process.argv.includes('--python')) installOnDebian(PYTHON);
