/** Bundles the playground into playground/dist, and serves those files on loopback. The argument is the port. */
import { copyFileSync, rmSync } from 'node:fs';
import { build } from 'esbuild';
import { preview } from 'vite';

rmSync('playground/dist', { recursive: true, force: true });
await build({
  entryPoints: ['playground/main.ts', 'playground/worker.ts', 'playground/style.css'],
  outdir: 'playground/dist',
  alias: { '#platform': './src/platform/browser.ts', 'node:buffer': './playground/buffer.ts' },
  inject: ['./playground/buffer.ts'],
  // The readers and writers load these only in Node.
  external: ['*/decoder-thread.js', '*/formatter-thread.js', 'node:zlib'],
  bundle: true,
  splitting: true,
  format: 'esm',
  target: 'es2022',
  minify: true,
  logLevel: 'error',
});
copyFileSync('playground/index.html', 'playground/dist/index.html');

// These headers let simd use threads.
const headers = { 'Cross-Origin-Opener-Policy': 'same-origin', 'Cross-Origin-Embedder-Policy': 'require-corp' };
const port = Number(process.argv[2] ?? 5173);
const server = await preview({ root: 'playground', configFile: false, preview: { host: '127.0.0.1', port, headers } });
console.log(`The playground is at ${server.resolvedUrls?.local[0]}`);
