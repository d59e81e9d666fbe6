/**
 * The browser build needs no bundler. Besides the three entries it has a file for each algorithm.
 * So a plain page can load just one, and a bundler leaves out the files of the others.
 */
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { build, type Plugin } from 'rolldown';

const ONLY = 'only:';
const HELP = /\bhelp:\s+('[^'\n]*'|"[^"\n]*"|`[^`\n]*`)(?=,| \})/g;

/** Each algorithm's export, and the file that it is in. */
function algorithmFiles(): Map<string, string> {
  const lines = readFileSync('src/algorithms/catalog.ts', 'utf8').matchAll(/from '(.*)\.js'/g);
  const files = [...lines].map(([, file]) => resolve('src/algorithms', `${file}.ts`));
  return new Map(
    files.flatMap((file) =>
      [...readFileSync(file, 'utf8').matchAll(/^export const (\w+)/gm)].map(([, name]) => [name, file] as const),
    ),
  );
}

/**
 * The folder of the shared files. Its name changes with their sources, so a cache never mixes two builds. A hash in
 * each file's name would do that too, but a page has the names of a hundred files, and hashes do not compress.
 */
function partsFolder(): string {
  const sources = readdirSync('src', { recursive: true, encoding: 'utf8' }).filter((file) => /\.[jt]s$/.test(file));
  const files = ['package.json', 'scripts/build-browser.ts', ...sources.sort().map((file) => join('src', file))];
  const hash = files.reduce((sofar, file) => sofar.update(readFileSync(file)), createHash('sha256'));
  return `parts-${hash.digest('hex').slice(0, 8)}`;
}

/**
 * The generator carries 2.5 KB of coefficients for its `jump`, which nothing here calls.
 * A minifier cannot drop a method.
 */
const withoutJump: Plugin = {
  name: 'without-jump',
  transform: (code, id) => (/pure-rand.*mersenne/.test(id) ? code.replace(/^\tjump\(\) \{$.*?^\t\}$/ms, '') : null),
};

/** The help of an option is read only by the command line, the playground and the reference, which have the source. */
const withoutHelp: Plugin = {
  name: 'without-help',
  transform: (code, id) => (id.startsWith(resolve('src')) ? code.replace(HELP, "help: ''") : null),
};

export async function buildForBrowsers(): Promise<void> {
  const files = algorithmFiles();
  const parts = partsFolder();
  const entries: Plugin = {
    name: 'entries',
    resolveId: (id) => (id.startsWith(ONLY) ? id : null),
    load(id): string | null {
      if (!id.startsWith(ONLY)) return null;
      const name = id.slice(ONLY.length);
      return `export ${name === '*' ? name : `{ ${name} }`} from ${JSON.stringify(files.get(name) ?? resolve('src/index.ts'))};`;
    },
    // No chunk has side effects. Imports that are only for those would make a page load more, and a bundler warn.
    generateBundle(_options, chunks): void {
      for (const chunk of Object.values(chunks))
        if (chunk.type === 'chunk') chunk.code = chunk.code.replace(/import"\.\.?\/[\w/-]+\.js";/g, '');
    },
  };
  const alone = [...files.keys()].map((name) => [
    `algorithms/${name.replace(/[A-Z]/g, '-$&').toLowerCase()}`,
    ONLY + name,
  ]);
  await build({
    input: {
      index: 'src/index.ts',
      vision: 'src/vision/index.ts',
      report: 'src/report/index.ts',
      // With a second entry for it, the index holds no code of its own.
      [`${parts}/all`]: `${ONLY}*`,

      ...Object.fromEntries(alone),
    },
    external: ['gpu.js'],
    platform: 'browser',
    tsconfig: false,
    resolve: { alias: { '#platform': resolve('src/platform/browser.ts') } },
    transform: { target: 'es2022' },
    checks: { ineffectiveDynamicImport: false },
    plugins: [entries, withoutJump, withoutHelp],
    output: {
      dir: 'dist/browser',
      chunkFileNames: `${parts}/[name].js`,
      minify: true,
      // What every fit needs is one file, which packs better than many. So is what every fit on WebGPU needs.
      codeSplitting: {
        groups: [
          { name: 'core', test: /algorithms[\\/]define\.ts$/, priority: 2 },
          { name: 'webgpu', test: /webgpu[\\/]session\.ts$/ },
          // If a file that loads on demand took these from an algorithm's own file,
          // esbuild would put that in every page.
          { name: 'templates', test: /templates[\\/](template|built-in)\.ts$/ },
        ],
      },
    },
  });
}
