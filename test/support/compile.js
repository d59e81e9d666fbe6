// Vitest makes each use of an import a call, which doubles the time of the f64 oracle.
// So the source is compiled once, file by file, and Node loads it.
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

export const COMPILED = fileURLToPath(new URL('../../.compiled', import.meta.url));

async function compile() {
  rmSync(COMPILED, { recursive: true, force: true });
  await build({
    entryPoints: ['src/**/*.ts', 'src/**/*.generated.js'],
    outdir: COMPILED,
    target: 'es2022',
    sourcemap: 'inline',
  });
  const imports = {
    '#platform': './platform/node.js',
    '#decoder': './io/formats/columnar/decoder.js',
    '#formatter': './io/formats/csv/formatter.js',
  };
  writeFileSync(join(COMPILED, 'package.json'), JSON.stringify({ type: 'module', imports }));
}

export default async function setup(project) {
  project.onTestsRerun(compile);
  await compile();
}
