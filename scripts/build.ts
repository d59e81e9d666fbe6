/** Compiles the kernels and shaders into modules, then bundles the package into dist/. */

import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { type BuildOptions, build } from 'esbuild';
import { DISTANCES, RULES, SUMS } from '../src/engine/parts.js';
import { buildForBrowsers } from './build-browser.js';
import { NODE_BUILD, NODE_ENTRIES } from './entries.js';

function run(tool: string, words: string[]): void {
  execFileSync(process.execPath, [`node_modules/${tool}`, ...words], { stdio: 'inherit' });
}

function compileKernels(entry: string): string {
  const output = 'dist/kernels.wasm';
  run('assemblyscript/bin/asc.js', [
    ...[entry, '--outFile', output, '--optimizeLevel', '3', '--enable', 'simd,threads'],
    ...['--importMemory', '--sharedMemory', '--initialMemory', '1', '--maximumMemory', '65536', '--noExportMemory'],
    ...['--importTable', '--runtime', 'stub', '--noAssert', '--use', 'abort='],
    ...['--disableWarning', '112', '--disableWarning', '201'],
  ]);
  return readFileSync(output, 'base64');
}

/** One file's text, with all its imports. */
async function bundleText(entry: string, options: BuildOptions = {}): Promise<string> {
  const { outputFiles } = await build({ entryPoints: [entry], bundle: true, minify: true, ...options, write: false });
  return outputFiles[0].text;
}

/** The licences of what a bundle holds, as a comment. */
function licences(packages: string[]): string {
  const texts = packages.map((name) => `${name}\n${readFileSync(`node_modules/${name}/LICENSE`, 'utf8')}`);
  return `/*!\n${texts.join('\n')}*/`;
}

/** Those of plain c-means on a small shape, with no extrapolation. A page loads the others only if it needs one. */
const USUAL_SHADERS =
  /^(assign|converge|distances|update|sweep-(fused|totals)|\w+\/(euclidean|fuzzy|hard|means?)|parts\/(deposit.*|fuzzy-.+|in-registers|loop|math|partials|pass|plain-distance|private-tallies|prototypes|separable|share|strands|tile|update|weighing))$/;

function readShaders(usual: boolean): Record<string, string> {
  const names = readdirSync('shaders', { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.wgsl'))
    .map((file) => file.replaceAll('\\', '/').replace('.wgsl', ''))
    .filter((name) => USUAL_SHADERS.test(name) === usual);
  const bare = (name: string): string => readFileSync(`shaders/${name}.wgsl`, 'utf8').replace(/\s*\/\/.*|^\s+/gm, '');
  return Object.fromEntries(names.sort().map((name) => [name, bare(name)]));
}

function writeModule(path: string, values: Record<string, unknown>): void {
  const lines = Object.entries(values).map(([name, value]) => `export const ${name} = ${JSON.stringify(value)};\n`);
  writeFileSync(path, lines.join(''));
}

/** Throws unless each distance, rule and kind of sums has its shader and its kernel. `tsc` checks the reference's. */
function checkParts(wasm: string): void {
  const exported = WebAssembly.Module.exports(new WebAssembly.Module(Buffer.from(wasm, 'base64'))).map(
    ({ name }) => name,
  );
  const missing = Object.entries({ distance: DISTANCES, membership: RULES, sums: SUMS }).flatMap(([folder, table]) =>
    Object.keys(table).flatMap((name) => [
      ...(existsSync(`shaders/${folder}/${name}.wgsl`) ? [] : [`shaders/${folder}/${name}.wgsl`]),
      ...(exported.includes(name) ? [] : [`the export ${name} of src/backends/simd/kernels/index.ts`]),
    ]),
  );
  if (missing.length > 0) throw new Error(`src/engine/parts.ts names parts that lack ${missing.join(', and ')}.`);
}

const wasm: string = compileKernels('src/backends/simd/kernels/index.ts');
checkParts(wasm);
writeModule('src/backends/simd/compiled.generated.js', {
  wasm,
  workerScript: await bundleText('src/backends/simd/worker.ts', { globalName: 'thread' }),
});
// The kernels that few fits need are modules of their own, and load on demand.
for (const name of ['lists', 'pairs', 'sparse'])
  writeModule(`src/backends/simd/${name}/compiled.generated.js`, {
    wasm: compileKernels(`src/backends/simd/kernels/${name}/index.ts`),
    workerScript: await bundleText(`src/backends/simd/${name}/worker.ts`, { globalName: 'thread' }),
  });
writeModule('src/backends/webgpu/shaders.generated.js', { shaders: readShaders(true) });
writeModule('src/backends/webgpu/more-shaders.generated.js', { shaders: readShaders(false) });
writeModule('src/report/page.generated.js', {
  script: await bundleText('src/report/page.ts', { banner: { js: licences(['@observablehq/plot', 'd3']) } }),
  style: await bundleText('src/report/page.css'),
});

rmSync('dist', { recursive: true, force: true });
await build({ ...NODE_BUILD, entryPoints: NODE_ENTRIES, packages: 'external', outdir: 'dist/node' });
await buildForBrowsers();
chmodSync('dist/node/cli.js', 0o755);
run('typescript/bin/tsc', ['--project', 'scripts/tsconfig.types.json']);
