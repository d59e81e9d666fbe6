import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { phantom, TISSUES } from '../../bench/accuracy/pictures.js';
import { agreement } from '../../src/index.js';
import { createRandom } from '../../src/math/random.js';
import { colorFeatures, decodeImage, segment } from '../../src/vision/index.js';
import { codesOf, largestDifference, total } from '../support/data.js';
import { ALL_TARGETS, on } from '../support/devices.js';
import { refusal } from '../support/errors.js';
import { disc, drawn } from '../support/pictures.js';

const picture = (name) => decodeImage(readFileSync(new URL(`../fixtures/cases/${name}.png`, import.meta.url)));
const rising = (values) => values.toSorted((a, b) => a - b);

describe('the number of clusters', () => {
  test('is chosen from the pixels, however few their colors', async () => {
    const { model } = await segment(await picture('five-colors'), { clusters: 'auto' });
    expect([model.clusters, model.warnings]).toEqual([5, []]);
  });

  test('shrinks to the colors there are, unless it was asked for', async () => {
    const image = await picture('two-colors');
    expect((await segment(image)).sizes).toHaveLength(2);
    await expect(segment(image, { clusters: 3 })).rejects.toMatchObject({ code: 'too-many-clusters' });
  });
});

test('alpha is a weight, and stays in the painted picture', async () => {
  const image = await picture('faint-alpha');
  const { colors, paint } = await segment(image);
  const inks = [30, 60, 200, 220, 40, 40, 240, 220, 30];
  expect(largestDifference(colors.toSorted(([a], [b]) => a - b).flat(), inks)).toBeLessThan(6);
  const alphas = ({ data }) => [...data].filter((_, at) => at % 4 === 3);
  expect(alphas(paint())).toEqual(alphas(image));
});

describe('values of more than 8 bits', () => {
  test('stay in the centers, are stretched to be seen, and are predicted from', async () => {
    const image = await picture('slice-12-bit');
    const { model, colors, labels } = await segment(image, { clusters: 4 });
    expect(largestDifference(rising(model.centers.flat()), TISSUES)).toBeLessThan(5);
    expect(
      largestDifference(
        rising(colors.map(([red]) => red)),
        TISSUES.map((value) => (255 * value) / 1142),
      ),
    ).toBeLessThan(2);
    expect([...(await model.predict(colorFeatures(image))).labels]).toEqual([...labels]);
  });

  test('stay in color too, however near each other', async () => {
    const { model } = await segment(disc([1000, 2000, 40], [1010, 2000, 40], Uint16Array));
    expect(largestDifference(model.centers.toSorted().flat(), [1000, 2000, 40, 1010, 2000, 40])).toBeLessThan(1e-3);
  });

  test('give way to Lab for centers that may be meant in it, with a word', async () => {
    const { model } = await segment(disc(0, 255), { init: [[10], [90]] });
    expect([model.features, codesOf(model)]).toEqual([['L'], ['assumed-space']]);
    expect(largestDifference(model.centers.flat(), [0, 100])).toBeLessThan(1e-3);
  });
});

describe.each(ALL_TARGETS)('spatial on %s', (target) => {
  test('takes the noise out of regions', async () => {
    const { labels } = await segment(await picture('noisy-regions'), {
      clusters: 4,
      spatial: true,
      ...(await on(target)),
    });
    expect(agreement(labels, [...(await picture('noisy-regions-truth')).data]).accuracy).toBeGreaterThanOrEqual(0.98);
  });
});

describe('spatial', () => {
  const isLine = (x, y) => [20, 21].includes(x) || (x > 30 && [0, 1].includes(x - y - 10));
  const truth = [...drawn(80, 60, (x, y) => Number(isLine(x, y))).data];

  test.each([
    [200, 90],
    [255, 0],
    [
      [200, 30, 30],
      [30, 30, 200],
    ],
  ])('keeps a line two pixels wide, of %j on %j', async (ink, ground) => {
    const { labels } = await segment(
      drawn(80, 60, (x, y) => (isLine(x, y) ? ink : ground)),
      { clusters: 2, spatial: true },
    );
    // The slanted line has a pointed tip at each end.
    expect(agreement(labels, truth).accuracy).toBeGreaterThanOrEqual(1 - 4 / truth.length);
  });

  test('removes specks, and gives memberships that add up to 1', async () => {
    const random = createRandom(0);
    const image = drawn(80, 60, (x) => (random() < 0.04 === x < 40 ? 50 : 200));
    const { labels, memberships } = await segment(image, { clusters: 2, spatial: true });
    expect(
      agreement(
        labels,
        truth.map((_, at) => at % 80 < 40),
      ).accuracy,
    ).toBeGreaterThan(0.995);
    const maps = [];
    for await (const own of memberships()) maps.push(own.slice());
    expect(
      largestDifference(
        truth.map((_, at) => total(maps.map((own) => own[at]))),
        truth.map(() => 1),
      ),
    ).toBeLessThan(1e-4);
  });
});

describe('a volume', () => {
  const { volume, truth } = phantom([56, 48, 40], 110);
  const inside = (_, voxel) => truth[voxel] > 0;

  test('has its tissues found through the noise by spatial, within a mask', async () => {
    const accuracies = [];
    for (const spatial of [false, true]) {
      const { labels, outliers } = await segment(volume, { mask: truth, spatial });
      expect([outliers, labels.every((label, voxel) => label >= 0 === truth[voxel] > 0)]).toEqual([0, true]);
      accuracies.push(agreement(labels.filter(inside), [...truth.filter(inside)]).accuracy);
    }
    expect([accuracies[0] < 0.92, accuracies[1] > 0.97]).toEqual([true, true]);
  });

  test('loses a speck, and keeps a sheet one voxel thick', async () => {
    const isSheet = (at) => Math.floor(at / 100) === 5;
    const data = new Float32Array(1000).map((_, at) => Number(isSheet(at) || at === 155));
    const { labels } = await segment({ width: 10, height: 10, depth: 10, data }, { clusters: 2, spatial: true });
    expect([labels[155] === labels[0], labels[555] === labels[0]]).toEqual([true, false]);
  });

  test.each([1e-20, 1e20])('may be in units of %d, with voxels that are not numbers', async (unit) => {
    const data = Float32Array.from(truth, (tissue) => (tissue ? unit * TISSUES[tissue] : Number.NaN));
    const { model, labels } = await segment({ ...volume, data }, { spatial: true });
    expect(
      largestDifference(
        rising(model.centers.flat()).map((center) => center / unit),
        TISSUES.slice(1),
      ),
    ).toBeLessThan(3);
    expect(labels[0]).toBe(-1);
  });

  test('is refused with the cause', async () => {
    await expect(segment({ ...volume, depth: 3 })).rejects.toEqual(
      refusal(/one number for each voxel/, 'invalid-image'),
    );
    await expect(segment(volume, { mask: [1] })).rejects.toEqual(refusal(/107,520 pixels/, 'invalid-option'));
    await expect(segment(volume, { space: 'lab' })).rejects.toEqual(refusal(/no colors/, 'invalid-option'));
  });
});
