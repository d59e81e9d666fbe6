// The package as users get it: installed outside the checkout.
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { beforeAll, describe, expect, test } from 'vitest';
import { examplesOf } from './support/docs.js';
import { ROOT, scratch } from './support/shell.js';

const { folder, run } = scratch();
const source = join(folder, 'source');

function must(command, words, cwd, input) {
  const result = run(command, words, {
    cwd,
    input,
    shell: process.platform === 'win32' && command !== process.execPath,
  });
  expect(result.status, result.stderr + result.stdout).toBe(0);
  return result;
}

function install(name, spec, ...flags) {
  const project = join(folder, name);
  mkdirSync(project);
  writeFileSync(join(project, 'package.json'), '{ "private": true, "type": "module" }');
  must('npm', ['install', '--prefer-offline', ...flags, spec], project);
  return project;
}

const script = (project, code) => must(process.execPath, ['--input-type=module', '--eval', code], project);
const cli = (project, words) =>
  must('npx', ['softmeans', 'fit', '-', '--clusters', '2', '--json', ...words], project, 'x\n0\n1\n9\n');

/** Large enough for threads, and for 'auto' to look for a GPU. */
const LARGE_FIT = `
  import { fcm } from 'softmeans';
  const data = new Float32Array(40000 * 64).map((_, at) => Math.sin(at * at));
  console.log((await fcm({ data, rows: 40000, cols: 64 }, { clusters: 64, m: 2, maxIterations: 5 })).iterations);`;

beforeAll(() => {
  const files = must('git', ['ls-files', '--cached', '--others', '--exclude-standard'], ROOT).stdout.trim().split('\n');
  for (const file of files.filter((name) => existsSync(join(ROOT, name)))) cpSync(join(ROOT, file), join(source, file));
  must('git', ['init'], source);
  must('git', ['add', '.'], source);
  must(
    'git',
    ['-c', 'user.name=test', '-c', 'user.email=test@example.com', 'commit', '--no-gpg-sign', '-m', 'Copy'],
    source,
  );
});

describe('from a git URL', () => {
  let project;
  beforeAll(() => {
    project = install('from-git', `git+${pathToFileURL(source)}`);
  });

  test('the command line runs on WebGPU', () => {
    expect(JSON.parse(cli(project, ['--backend', 'webgpu']).stdout)).toMatchObject({ backend: 'webgpu', rows: 3 });
  });

  test("a script prints nothing of its own under 'auto', and exits by itself", () => {
    expect(script(project, LARGE_FIT)).toMatchObject({ stdout: '5\n', stderr: '' });
  });

  test('a script exits by itself after a fit on WebGPU', () => {
    const code =
      "import { fcm } from 'softmeans'; console.log((await fcm([[0], [1], [9]], { backend: 'webgpu' })).backend)";
    expect(script(project, code).stdout).toBe('webgpu\n');
  });
});

describe('from a tarball, without the optional packages', () => {
  let project;
  beforeAll(() => {
    // npm builds and packs a git URL as it does a checkout, so this packs what that left, and builds no second time.
    const packed = join(folder, 'packed');
    cpSync(join(folder, 'from-git/node_modules/softmeans'), packed, { recursive: true });
    const { scripts: _, ...manifest } = JSON.parse(readFileSync(join(packed, 'package.json'), 'utf8'));
    writeFileSync(join(packed, 'package.json'), JSON.stringify(manifest));
    const tarball = must('npm', ['pack', '--silent'], packed).stdout.trim();
    project = install('from-tarball', join(packed, tarball), '--omit=optional');
  });

  test("'auto' works without a word", () => {
    expect(existsSync(join(project, 'node_modules/webgpu'))).toBe(false);
    expect(script(project, LARGE_FIT)).toMatchObject({ stdout: '5\n', stderr: '' });
    expect(JSON.parse(cli(project, []).stdout).sizes.toSorted()).toEqual([1, 2]);
  });

  test("'webgpu' says what to install, and a model from a GPU still predicts", () => {
    const code = `
      import { fcm, loadModel } from 'softmeans';
      await fcm([[0], [1], [9]], { backend: 'webgpu' }).catch((error) => console.log(error.name, error.message));
      const saved = (await fcm([[0], [1], [9]], { init: [[0], [9]] })).toJSON();
      console.log(...(await loadModel({ ...saved, backend: 'webgpu' }).predict([[8], [2]])).labels);`;
    expect(script(project, code).stdout).toMatch(/^DeviceError .*npm install webgpu.*\n1 0\n$/);
  });

  test("the README's examples run", () => {
    const examples = examplesOf('README.md').filter(({ language }) => language === 'js');
    expect(examples.length).toBeGreaterThan(0);
    for (const { code, printed } of examples) expect(script(project, code).stdout).toBe(`${printed.join('\n')}\n`);
  });

  test('the types check the options of each algorithm', () => {
    const code = `
      import { fcm, fit, kmeans, type Model } from 'softmeans';
      import { readTable } from 'softmeans/io';
      export const model: Model = await fcm([[1]], { m: 'auto', clusters: 1 });
      await fit('fcm', [{ a: 1 }], { m: 2 });
      await fcm(await readTable('a.csv', { decimal: ',' }));
      interface Penguin { name: string; mass: number | null; bill?: number }
      const penguins: readonly Penguin[] = [{ name: 'a', mass: 1 }];
      export const shares: number[] = (await (await fcm(penguins, { order: 'size' })).predictRow(penguins[0])).memberships;
      // @ts-expect-error
      await fit('fcm', penguins, { order: 'name' });
      // @ts-expect-error
      await fit('fmc', penguins);
      // @ts-expect-error
      await kmeans([[1]], { m: 2 });
      // @ts-expect-error
      await fit('kmeans', [[1]], { m: 2 });`;
    writeFileSync(join(project, 'use.ts'), code);
    const flags = ['--noEmit', '--strict', '--module', 'nodenext', '--target', 'es2022', 'use.ts'];
    must(process.execPath, [join(ROOT, 'node_modules/typescript/bin/tsc'), ...flags], project);
  });

  test('it bundles for a browser, and the bundle needs nothing of Node', async () => {
    const contents =
      "import { fcm } from 'softmeans'; console.log(...(await fcm([[0], [1], [9]], { init: [[0], [9]] })).labels)";
    await build({
      stdin: { contents, resolveDir: project },
      bundle: true,
      format: 'esm',
      outfile: join(project, 'page.js'),
    });
    expect(must(process.execPath, ['page.js'], project).stdout).toBe('0 0 1\n');
  });
});
