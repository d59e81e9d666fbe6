import { existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';
import { build } from 'esbuild';
import { chromium } from 'playwright-core';
import { afterAll, afterEach, expect } from 'vitest';
import { HANG_MS } from './limits.js';
import { ROOT } from './shell.js';

const TYPES = { '.js': 'text/javascript', '.html': 'text/html', '.css': 'text/css' };
const IMPORTS = { 'gpu.js': '/node_modules/gpu.js/dist/gpu-browser.min.js' };
const BLANK = `<!doctype html><link rel="icon" href="data:,"><script type="importmap">${JSON.stringify({ imports: IMPORTS })}</script>`;
const ISOLATED = { 'Cross-Origin-Opener-Policy': 'same-origin', 'Cross-Origin-Embedder-Policy': 'require-corp' };

/**
 * Real Chromium, and a server of the project's files on loopback.
 * A missing browser is a failure, and so is an error on a console.
 */
export async function openBrowser(flags, folder = ROOT) {
  const executablePath = process.env.CHROMIUM ?? ['/usr/bin/chromium'].find(existsSync);
  const browser = await chromium.launch({
    ...(executablePath ? { executablePath } : { channel: 'chrome' }),
    // Pages are drawn sooner on the CPU than on a GPU in software.
    args: ['--enable-unsafe-swiftshader', '--disable-gpu-rasterization', ...flags],
  });
  const served = [];
  const server = createServer(({ url }, response) => {
    const { pathname, search } = new URL(url, 'http://localhost');
    const file = [folder, ROOT].map((root) => join(root, pathname)).find(existsSync);
    const body = pathname === '/' ? BLANK : file && readFileSync(file);
    served.push({ pathname, body });
    const headers = pathname !== '/' || search === '?isolated' ? ISOLATED : {};
    response.writeHead(body ? 200 : 404, { 'Content-Type': TYPES[extname(pathname) || '.html'], ...headers }).end(body);
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const errors = [];
  afterEach(() => expect(errors.splice(0)).toEqual([]));
  afterAll(async () => {
    await browser.close();
    server.close();
  });
  async function visit(address = '/', options = {}) {
    const page = await browser.newPage(options);
    page.setDefaultTimeout(HANG_MS);
    page.on('pageerror', (error) => errors.push(error.stack));
    page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
    await page.goto(new URL(address, `http://127.0.0.1:${server.address().port}`).href);
    return page;
  }
  return { visit, served };
}

/**
 * Runs the body of an async function in a page or gives its error.
 * Vitest would rewrite the `import` of a real function.
 */
export function inPage(page, body, given = null) {
  return page.evaluate(
    `(async (given) => { const softmeans = await import('/dist/browser/index.js'); ${body} })(${JSON.stringify(given)})`,
  );
}

/** Gives a page the parity cases and their comparison, as the global `parity`. */
export async function addParity(page) {
  const contents = "export * from './cases.js'; export * from './compare.js'; export * from './shells.js';";
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: join(ROOT, 'test/support') },
    alias: { '#platform': join(ROOT, 'src/platform/browser.ts') },
    external: ['gpu.js'],
    globalName: 'parity',
    bundle: true,
    write: false,
    logLevel: 'error',
  });
  await page.addScriptTag({ content: outputFiles[0].text });
}
