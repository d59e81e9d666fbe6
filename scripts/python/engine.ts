/** The command line with all its dependencies in one folder, which runs on a bare Node. */

import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build, type Plugin } from 'esbuild';
import { NODE_BUILD, NODE_ENTRIES } from '../entries.js';

/** A file that the engine finds by its package's name, and reads itself. */
const JPEG_DECODER = 'node_modules/@jsquash/jpeg/codec/dec/mozjpeg_dec.wasm';

/** Dawn is installed later, in a folder on NODE_PATH. An import does not look there, but `require` does. */
const dawnOnPath: Plugin = {
  name: 'dawn-on-path',
  setup(builder): void {
    builder.onResolve({ filter: /^webgpu$/ }, ({ path }) => ({ path, namespace: 'dawn' }));
    builder.onLoad({ filter: /./, namespace: 'dawn' }, () => ({
      contents: `import { createRequire } from 'node:module';
        import { pathToFileURL } from 'node:url';
        export const { create } = await import(pathToFileURL(createRequire(import.meta.url).resolve('webgpu')).href);`,
    }));
  },
};

/** The licence of each package that some files belong to. */
function licences(files: readonly string[]): string {
  const folders = new Set(files.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []));
  const texts = [...folders].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
    const own = readdirSync(folder).filter((file) => /^(licen[cs]e|notice)/i.test(file));
    return [`${name} ${version} (${license})`, ...own.map((file) => readFileSync(`${folder}/${file}`, 'utf8'))].join(
      '\n\n',
    );
  });
  return texts.join(`\n${'-'.repeat(80)}\n`);
}

export async function bundleEngine(folder: string): Promise<void> {
  const { name, version, type, imports, optionalDependencies, peerDependencies } = JSON.parse(
    readFileSync('package.json', 'utf8'),
  );
  const { cli, decoder, formatter, heartbeat } = NODE_ENTRIES;
  rmSync(folder, { recursive: true, force: true });
  const { metafile } = await build({
    ...NODE_BUILD,
    entryPoints: { cli, decoder, formatter, heartbeat },
    external: Object.keys(peerDependencies),
    plugins: [dawnOnPath],
    // Some dependencies are CommonJS, and require Node's own modules.
    banner: {
      js: "import { createRequire as requireFor } from 'node:module'; const require = requireFor(import.meta.url);",
    },
    minifyWhitespace: true,
    metafile: true,
    outdir: `${folder}/dist/node`,
  });
  cpSync(JPEG_DECODER, `${folder}/${JPEG_DECODER}`);
  writeFileSync(`${folder}/package.json`, JSON.stringify({ name, version, type, imports, optionalDependencies }));
  writeFileSync(`${folder}/LICENSES.txt`, licences(Object.keys(metafile.inputs)));
}
