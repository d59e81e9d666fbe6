/** Compiles the kernels and shaders into modules, then bundles the package into dist/. */
import { execFileSync } from 'node:child_process';
import { chmodSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { type BuildOptions, build } from 'esbuild';

function run(tool: string, words: string[]): void {
  execFileSync(process.execPath, [`node_modules/${tool}`, ...words], { stdio: 'inherit' });
}

function compileKernels(): string {
  const output = 'dist/kernels.wasm';
  run('assemblyscript/bin/asc.js', [
    ...['src/backends/simd/kernels/index.ts', '--outFile', output, '--optimizeLevel', '3', '--enable', 'simd,threads'],
    ...['--importMemory', '--sharedMemory', '--initialMemory', '1', '--maximumMemory', '65536', '--noExportMemory'],
    ...['--importTable', '--runtime', 'stub', '--noAssert', '--use', 'abort=', '--disableWarning', '112'],
  ]);
  return readFileSync(output, 'base64');
}

async function bundleWorker(): Promise<string> {
  const entryPoints = ['src/backends/simd/worker.ts'];
  const { outputFiles } = await build({ entryPoints, bundle: true, platform: 'node', minify: true, write: false });
  return outputFiles[0].text;
}

function readShaders(): Record<string, string> {
  const files = readdirSync('shaders', { recursive: true, encoding: 'utf8' }).filter((file) => file.endsWith('.wgsl'));
  const bare = (file: string): string => readFileSync(`shaders/${file}`, 'utf8').replace(/\s*\/\/.*|^\s+/gm, '');
  return Object.fromEntries(files.sort().map((file) => [file.replaceAll('\\', '/').replace('.wgsl', ''), bare(file)]));
}

function writeModule(path: string, values: Record<string, unknown>): void {
  const lines = Object.entries(values).map(([name, value]) => `export const ${name} = ${JSON.stringify(value)};\n`);
  writeFileSync(path, lines.join(''));
}

function bundle(platform: 'node' | 'browser', options: BuildOptions): Promise<unknown> {
  const alias = { '#platform': `./src/platform/${platform}.ts` };
  const outdir = `dist/${platform}`;
  return build({ bundle: true, splitting: true, format: 'esm', target: 'es2022', platform, alias, outdir, ...options });
}

writeModule('src/backends/simd/compiled.generated.js', {
  wasm: compileKernels(),
  workerScript: await bundleWorker(),
});
writeModule('src/backends/webgpu/shaders.generated.js', { shaders: readShaders() });

rmSync('dist', { recursive: true, force: true });
await bundle('node', {
  entryPoints: {
    index: 'src/index.ts',
    io: 'src/io/index.ts',
    vision: 'src/vision/index.ts',
    decoder: 'src/io/formats/decoder.ts',
    cli: 'src/cli/main.ts',
  },
  packages: 'external',
});
await bundle('browser', { entryPoints: { index: 'src/index.ts', vision: 'src/vision/index.ts' }, minify: true });
chmodSync('dist/node/cli.js', 0o755);
run('typescript/bin/tsc', ['--project', 'scripts/tsconfig.types.json']);
