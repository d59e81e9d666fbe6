import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { arcPoints, boundaryScene, capPoints, rangeScene, templateScene } from '../../bench/accuracy/scenes.js';
import { allAlgorithms } from '../../src/algorithms/registry.js';
import {
  agreement,
  boundaries,
  fcm,
  fit,
  gradeOfDetection,
  loadModel,
  planes,
  quadricShells,
  shellValidity,
  sphericalShells,
  surfaceDensity,
  surfaces,
  templateShells,
} from '../../src/index.js';
import { createRandom } from '../../src/math/random.js';
import { CASES } from '../support/cases.js';
import { codesOf, largestDifference } from '../support/data.js';
import { BACKENDS, on } from '../support/devices.js';
import { refusal } from '../support/errors.js';
import { circles, RADII, SHELL_CASES } from '../support/shells.js';

const typesOf = ({ shapes }) => shapes.map(({ type }) => type).sort();
const radiiOf = ({ shapes }) => shapes.map(({ radius }) => radius).sort((a, b) => a - b);
const byX = (points) => points.toSorted((a, b) => a[0] - b[0]);
const noise = (rows, features, seed = 0) => {
  const random = createRandom(seed);
  return Array.from({ length: rows }, () => Array.from({ length: features }, random));
};

test('every algorithm has a case', () => {
  expect(new Set([...CASES, ...SHELL_CASES].map(({ name }) => name)).size).toBe(allAlgorithms().length);
});

describe.each(SHELL_CASES)('$title', ({ name, options, data, truth, centers, type }) => {
  const run = (rows, more) => fit(name, rows, { ...options, ...more });

  test.each(BACKENDS)('finds the three on %s, and so does its saved model', async (target) => {
    const model = await run(data, await on(target));
    const { backend = 'webgpu' } = await on(target);
    // A shape is fitted to its sums on the host.
    const notices = backend === 'webgpu' ? ['cpu-updates'] : [];
    expect([typesOf(model), codesOf(model), model.backend]).toEqual([[type, type, type], notices, backend]);
    expect(agreement(model, truth).accuracy).toBeGreaterThan(0.99);
    expect(largestDifference(byX(model.shapes.map(({ center }) => center)), byX(centers))).toBeLessThan(0.2);
    const again = loadModel(JSON.parse(JSON.stringify(model)));
    expect(again.toJSON()).toEqual(model.toJSON());
    expect((await again.predict(data, await on(target))).labels).toEqual(model.labels);
  });

  test('depends on neither the units nor the origin', async () => {
    const plain = await run(data);
    const model = await run(data.map((row) => row.map((value) => 5e6 + 0.002 * value)));
    const back = model.shapes.map(({ center }) => center.map((value) => (value - 5e6) / 0.002));
    expect(largestDifference(byX(back), byX(plain.shapes.map(({ center }) => center)))).toBeLessThan(0.02);
    expect(agreement(model, plain.labels).accuracy).toBe(1);
    expect(model.params.band / plain.params.band).toBeCloseTo(0.002, 6);
  });

  test('repeats itself, skips rows, and can be cancelled', async () => {
    const holed = await run([...data, data[0].with(0, Number.NaN)], { missing: 'skip' });
    expect(holed.shapes).toEqual((await run(data)).shapes);
    expect(holed.labels.at(-1)).toBe(-1);
    await expect(run(data, { signal: AbortSignal.abort('enough') })).rejects.toBe('enough');
  });

  test('survives few, repeated and collinear points', async () => {
    const points = fc.array(
      fc.array(fc.integer({ min: 0, max: 3 }), { minLength: data[0].length, maxLength: data[0].length }),
      { minLength: 1, maxLength: 14 },
    );
    const holds = async (rows) => {
      const model = await run(rows, { maxIterations: 20 }).catch(
        (error) => void expect(error.name, error.stack).toBe('InputError'),
      );
      if (model?.shapes) expect(loadModel(JSON.parse(JSON.stringify(model))).shapes).toEqual(model.shapes);
    };
    const line = Array.from({ length: 40 }, (_, at) => data[0].map(() => at));
    await fc.assert(fc.asyncProperty(points, holds), { seed: 1, numRuns: 12, examples: [[line]] });
  });
});

describe('template-shells', () => {
  const flag = [
    [0, 0],
    [0, 6],
    [4, 4.5],
    [0.5, 3],
  ];

  test.each([
    ['square', 'similarity'],
    ['arrow', 'axes'],
    ['square', 'affine'],
    [flag, 'similarity'],
  ])('finds copies of %j under %s', async (template, transform) => {
    const { rows, shapes } = templateScene(template, transform, 3, 1);
    const model = await templateShells(rows, { template, transform });
    expect([model.clusters, gradeOfDetection(model.shapes, shapes)]).toEqual([3, expect.closeTo(1, 1)]);
  });

  test.each([0, 1, 2])('finds copies of a template of points (seed %i)', async (seed) => {
    const points = Array.from({ length: 40 }, (_, at) => (at < 24 ? [0, at] : [at - 23, 0]));
    const rows = [...points, ...points.map(([x, y]) => [80 - 1.2 * y, 10 + 1.2 * x])];
    const model = await templateShells(rows, { template: { points }, seed });
    expect(
      agreement(
        model,
        rows.map((_, row) => Number(row >= 40)),
      ).accuracy,
    ).toBe(1);
    expect(model.clusters).toBe(2);
  });

  test('gives as many as it is asked for, within the sizes that it is given', async () => {
    expect((await templateShells(circles.data, { clusters: 2 })).clusters).toBe(2);
    expect(
      largestDifference(radiiOf(await templateShells(circles.data, { minSize: 9, maxSize: 11 })), [10]),
    ).toBeLessThan(0.1);
  });

  test('finds part of a circle once it may', async () => {
    const half = arcPoints(Math.PI, 40);
    expect((await templateShells(half, { prototypes: 48 })).clusters).toBe(0);
    expect(radiiOf(await templateShells(half, { prototypes: 48, minCoverage: 0.4 }))).toEqual([expect.closeTo(40, 1)]);
  });

  test.each([
    ['circel', /Did you mean "circle"/],
    [[], /template/],
    [
      [
        [1, 1],
        [1, 1],
        [1, 1],
      ],
      /template/,
    ],
    [
      [
        [0, 0],
        [1, 1],
        [2, 2],
      ],
      /line/,
    ],
    [
      [
        [0, 0],
        [1, 'x'],
        [2, 0],
      ],
      /\[1, "x"\]/,
    ],
    [{ vertices: flag, edges: [[0, 9]] }, /\[0, 9\]/],
    [{ corners: flag }, /corners|vertices/],
  ])('refuses the template %j', async (template, message) => {
    await expect(templateShells(circles.data, { template })).rejects.toEqual(refusal(message));
  });
});

test('boundaries tells circles, an ellipse and lines apart', async () => {
  const { rows, shapes } = boundaryScene(3);
  const model = await boundaries(rows);
  expect(typesOf(model)).toEqual(['circle', 'circle', 'ellipse', 'line', 'line', 'line']);
  expect(gradeOfDetection(model.shapes, shapes, 4)).toBeGreaterThan(0.95);
});

test('surfaces separates two planes, a cone and an ellipsoid', async () => {
  const { rows, truth, types } = rangeScene(1, 96);
  const model = await surfaces(rows);
  expect(typesOf(model)).toEqual(types.toSorted());
  expect(agreement(model, truth).ari).toBeGreaterThan(0.97);
  expect(model.shapes.find(({ type }) => type === 'cone').halfAngle).toBeCloseTo(Math.atan(1 / 1.2), 1);
});

test('planes approximates a corner in the plane by two lines', async () => {
  const rows = Array.from({ length: 200 }, (_, at) => [at, Math.abs(at - 100) + 0.1 * Math.sin(at * at)]);
  expect((await planes(rows)).shapes.map(({ angle }) => Math.round((180 * angle) / Math.PI)).sort()).toEqual([-45, 45]);
});

test('a circle that its points hardly cover is warned of, and whole ones are not', async () => {
  const angles = Array.from({ length: 90 }, (_, at) => 2 * (at % 3) + at / 400);
  const scraps = angles.map((angle) => [50 * Math.cos(angle), 50 * Math.sin(angle)]);
  const codesOf = async (rows, clusters) =>
    (await sphericalShells(rows, { clusters })).warnings.map(({ code }) => code);
  expect([await codesOf(scraps, 1), await codesOf(circles.data, 3)]).toEqual([['sparse-shapes'], []]);
});

test.each([sphericalShells, quadricShells])('possibilistic shells pass over noise (%#)', async (shells) => {
  const rows = [...circles.data, ...noise(60, 2).map((point) => point.map((value) => 70 * value - 12))];
  const model = await shells(rows, { possibilistic: true });
  expect(largestDifference(radiiOf(model), RADII)).toBeLessThan(0.15);
  expect(model.outliers).toBeGreaterThan(35);
});

test.each([
  ['template-shells', 2],
  ['boundaries', 2],
  ['planes', 3],
  ['surfaces', 3],
])('%s finds nothing in noise, and that model still works', async (name, features) => {
  const rows = noise(500, features);
  const model = await fit(name, rows);
  expect([model.shapes, model.outliers, codesOf(model)]).toEqual([[], 500, ['no-shapes']]);
  expect((await loadModel(JSON.parse(JSON.stringify(model))).predict(rows)).labels).toEqual(model.labels);
  expect(await shellValidity(model, rows)).toEqual([]);
});

test.each([
  [() => boundaries(noise(50, 3)), /at most 2/],
  [() => surfaces(noise(50, 2)), /of 3 or more/],
  [() => sphericalShells(circles.data, { clusters: 'auto' }), /boundaries or surfaces/],
  [() => templateShells(circles.data, { scale: 'zscore' }), /distort/],
  [() => templateShells(circles.data, { minSize: 5, maxSize: 4 }), /minSize/],
  [async () => shellValidity(await fcm(circles.data), circles.data), /shell algorithm/],
])('bad input is refused (%#)', async (call, message) => {
  await expect(call()).rejects.toEqual(refusal(message));
});

describe('the measures', () => {
  test('surface density is that of the formulas, and compensation brings an arc back to 1', () => {
    for (const angle of [2 * Math.PI, Math.PI, Math.PI / 2]) {
      const ours = surfaceDensity(arcPoints(angle), { type: 'circle', radius: 100 });
      expect(ours.surfaceDensity).toBeCloseTo(
        angle / (2 * Math.PI * Math.sqrt(1 - (Math.sin(angle / 2) / (angle / 2)) ** 2)),
        2,
      );
      expect(Math.abs(ours.compensatedDensity - 1)).toBeLessThan(0.02);
    }
    expect(surfaceDensity(capPoints(Math.PI / 2, 2 * Math.PI)).surfaceDensity).toBeCloseTo(2 / 3, 2);
  });

  test('a ring whose points lie 0.2 in and out has that thickness and hypervolume', async () => {
    const rows = arcPoints(2 * Math.PI, 100 / Math.PI).map((point, at) =>
      point.map((value) => value * (1 + ((at % 2 ? 0.2 : -0.2) * Math.PI) / 100)),
    );
    const [measures] = await shellValidity(await sphericalShells(rows, { clusters: 1, spacing: 1 }), rows);
    expect(measures).toMatchObject({
      thickness: expect.closeTo(0.04, 3),
      hypervolume: expect.closeTo(0.02, 3),
      surfaceDensity: expect.closeTo(1, 1),
    });
  });

  test('the grade of detection falls from 1 at the tolerance to 0 at three times that', () => {
    const at = (y) => ({
      outline: [
        [0, y],
        [10, y],
      ],
    });
    expect([0.5, 1, 2, 3, 9].map((y) => gradeOfDetection([at(y)], [at(0)]))).toEqual([1, 1, 0.5, 0, 0]);
    expect(gradeOfDetection([at(0)], [at(0), at(20)])).toBe(0.5);
  });
});
