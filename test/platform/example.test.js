import { decode } from 'fast-png';
import { expect, test } from 'vitest';
import { openBrowser } from '../support/browser.js';

// A canvas of WebGPU is shown only if the compositor runs on the same software adapter.
const { visit } = await openBrowser([
  '--enable-unsafe-webgpu',
  '--enable-features=Vulkan',
  '--use-vulkan=swiftshader',
  '--use-angle=swiftshader',
  '--use-webgpu-adapter=swiftshader',
]);

test('the example of GPUBuffers draws each of its five clouds in a color of its own', async () => {
  const page = await visit('/examples/gpu-points.html');
  await expect.poll(() => page.getByRole('status').textContent()).not.toBe('Clustering…');
  expect(await page.getByRole('status').textContent()).toMatch(/^400,000 points in 5 fuzzy clusters/);

  const { data, width, channels } = decode(await page.locator('canvas').screenshot());
  const colors = [0, 1, 2, 3, 4].map((cloud) => {
    const turn = (2 * Math.PI * cloud) / 5;
    const [x, y] = [Math.sin(turn), -Math.cos(turn)].map((place) => Math.round((width * (1 + 0.52 * place)) / 2));
    return [...data.subarray((y * width + x) * channels)].slice(0, 3);
  });
  const gaps = colors.flatMap((color, i) =>
    colors.slice(0, i).map((other) => Math.hypot(...color.map((value, k) => value - other[k]))),
  );
  expect(Math.min(...gaps)).toBeGreaterThan(60);
});
