import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { FITS, faultsOf, withLavapipe } from '../support/lavapipe.js';
import { ROOT, scratch } from '../support/shell.js';

const { folder, write } = scratch();

const ON = ['dom.webgpu.enabled', 'dom.webgpu.allow-in-parent', 'gfx.webgpu.ignore-blocklist', 'network.dns.disabled'];
/** Firefox's own traffic. */
const OFF = [
  'network.captive-portal-service.enabled',
  'network.connectivity-service.enabled',
  'toolkit.telemetry.enabled',
  'datareporting.policy.dataSubmissionEnabled',
  'datareporting.healthreport.uploadEnabled',
  'app.update.enabled',
  'app.normandy.enabled',
  'extensions.update.enabled',
  'browser.safebrowsing.malware.enabled',
  'browser.safebrowsing.phishing.enabled',
  'dom.push.connection.enabled',
];

const PAGE = `<!doctype html><script type="module">
  async function run() {
    const softmeans = await import('/dist/browser/index.js');
    ${FITS}
    let readbacks = 0;
    // On this clock, each wait takes Firefox's 100 ms, and work takes no time.
    let now = 0;
    performance.now = () => now;
    const map = GPUBuffer.prototype.mapAsync;
    GPUBuffer.prototype.mapAsync = function (...range) {
      const due = now + 100;
      readbacks++;
      return map.apply(this, range).finally(() => { now = Math.max(now, due); });
    };
    const device = await (await navigator.gpu.requestAdapter()).requestDevice();
    const { iterations } = await softmeans.fcm(wave(150, 3), { ...steps, m: 2, maxIterations: 100, device });
    return { results, iterations, readbacks };
  }
  const outcome = await run().catch((error) => ({ error: error.message + error.stack }));
  await fetch('/outcome', { method: 'POST', body: JSON.stringify(outcome) });
</script>`;

test('fits on WebGPU in Firefox agree with reference, and 100 small iterations take at most 15 readbacks', async () => {
  const server = createServer(async (request, response) => {
    const { url } = request;
    if (url === '/outcome') server.emit('outcome', JSON.parse(await text(request)));
    if (url.startsWith('/dist/'))
      response.writeHead(200, { 'Content-Type': 'text/javascript' }).end(readFileSync(join(ROOT, url)));
    else response.writeHead(200, { 'Content-Type': 'text/html' }).end(url === '/' ? PAGE : '');
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const preferences = [...ON.map((name) => [name, true]), ...OFF.map((name) => [name, false])];
  write('user.js', preferences.map(([name, value]) => `user_pref("${name}", ${value});\n`).join(''));
  const words = ['--headless', '--no-remote', '--profile', folder, `http://127.0.0.1:${server.address().port}/`];
  const firefox = spawn(process.env.FIREFOX ?? 'firefox-esr', words, { env: withLavapipe(), stdio: 'ignore' });
  const ended = once(firefox, 'close');
  onTestFinished(async () => {
    firefox.kill();
    server.close();
    await ended;
  });
  const [outcome] = await Promise.race([
    once(server, 'outcome'),
    ended.then(([code]) => [{ error: `Firefox ended with ${code}` }]),
  ]);

  expect(outcome.error).toBeUndefined();
  expect(faultsOf(outcome.results)).toEqual([]);
  expect(outcome).toMatchObject({ iterations: 100, readbacks: expect.toSatisfy((count) => count > 0 && count <= 15) });
});
