import { describe, expect, test } from 'vitest';
import { clutteredPicture, matchDiscs } from '../../bench/accuracy/pictures.js';
import { allAlgorithms } from '../../src/algorithms/registry.js';
import { agreement, fcm, templateShells } from '../../src/index.js';
import { colorFeatures, edgePoints, rangePoints, segment } from '../../src/vision/index.js';
import { canSegment } from '../../src/vision/segmentation/plan.js';
import { largestDifference, rowsOf } from '../support/data.js';
import { refusal } from '../support/errors.js';
import { disc, drawn } from '../support/pictures.js';

describe('edgePoints', () => {
  test.each([
    ['grey', disc(200, 30)],
    ['faint, of 16 bits', disc(1040, 1000, Uint16Array)],
    ['red on an equally bright green', disc([200, 60, 60], [60, 130, 60])],
    ['black on nothing', disc([0, 0, 0, 255], [0, 0, 0, 0])],
  ])('are one pixel thin around a disc: %s', (_kind, image) => {
    const points = edgePoints(image);
    expect(Math.max(...points.map(([x, y]) => Math.abs(Math.hypot(x - 40, y - 33) - 20)))).toBeLessThanOrEqual(1);
    // A thin digital circle has 4√2 pixels for each of its radius.
    expect(points.length / (4 * Math.SQRT2 * 20)).toBeCloseTo(1, 1);
  });

  test('are in the pixels of the picture, also when it is shrunk', () => {
    const points = edgePoints(disc(200, 30), { resolution: 40 });
    expect(Math.max(...points.map(([x, y]) => Math.abs(Math.hypot(x - 40, y - 33) - 20)))).toBeLessThan(1.6);
  });

  test('lead to the discs of a cluttered picture', async () => {
    const { image, discs } = clutteredPicture(5);
    const { hits, extra } = matchDiscs((await templateShells(edgePoints(image))).shapes, discs);
    expect(hits).toBe(10);
    expect(extra).toBeLessThanOrEqual(1);
  });

  test.each([
    [disc(9, 9), 'blank-image'],
    [drawn(1, 1, () => 0), 'blank-image'],
    [{ width: 2, height: 2, data: new Uint8Array(5) }, 'invalid-image'],
    [null, 'invalid-image'],
  ])('are refused for what has none (%#)', (image, code) => {
    expect(() => edgePoints(image)).toThrow(refusal(/image/, code));
  });
});

test('rangePoints leaves out what has no reading, and projects through a lens', () => {
  const image = { width: 3, height: 1, data: Uint16Array.of(1000, 0, 4000) };
  expect(rowsOf(rangePoints(image))).toEqual([
    [0, 0, 1000],
    [2, 0, 4000],
  ]);
  expect(rowsOf(rangePoints(image, { depthScale: 0.001, focalLength: 2 }))).toEqual([
    [-0.5, 0, 1],
    [2, 0, 4],
  ]);
  expect(() => rangePoints(disc([1, 2, 3], [1, 1, 1]))).toThrow(refusal(/color/, 'invalid-image'));
  expect(() => rangePoints(disc(0, 0))).toThrow(refusal(/no pixel/, 'blank-image'));
});

test.each([
  ['lab', [100, 0, 0, 53.24, 80.09, 67.2, 32.3, 79.19, -107.86]],
  ['hsv', [100, 0, 0, 100, 100, 0, 100, -50, -86.6]],
  ['rgb', [255, 255, 255, 255, 0, 0, 0, 0, 255]],
])('colorFeatures gives white, red and blue in %s', (space, values) => {
  const image = { width: 3, height: 1, data: Uint8Array.of(255, 255, 255, 255, 0, 0, 0, 0, 255) };
  expect(largestDifference(colorFeatures(image, { space }).data, values)).toBeLessThan(0.01);
});

describe('segment', () => {
  const inks = [
    [200, 40, 40],
    [40, 170, 60],
    [50, 60, 200],
  ];
  const bands = drawn(30, 12, (x, y) =>
    inks[Math.floor(x / 10)].map((value, j) => value + ((x * (j + 2) + y * y * (3 - j)) % 11) - 5),
  );
  const truth = Array.from({ length: 360 }, (_, at) => Math.floor((at % 30) / 10));

  test('is the fit of all pixels, and paints them', async () => {
    const { model, labels, sizes, colors, paint, membershipMaps } = await segment(bands, { tolerance: 1e-7 });
    const plain = await fcm(colorFeatures(bands), { init: model.centers });
    expect(largestDifference(plain.centers, model.centers)).toBeLessThan(1e-3);
    expect([[...labels], sizes]).toEqual([[...plain.labels], [120, 120, 120]]);
    expect(largestDifference(colors[labels[0]], inks[0])).toBeLessThan(2);
    expect([...paint().data.subarray(0, 4)]).toEqual([...colors[labels[0]], 255]);
    const shades = [];
    for await (const { data } of membershipMaps()) shades.push(data[15] / 255);
    expect(
      largestDifference(shades, (await plain.predict(colorFeatures(bands))).memberships.data.subarray(45, 48)),
    ).toBeLessThan(0.003);
  });

  const takesColors = ({ name }) => !/ifpcm|one-class/.test(name);
  test.each(allAlgorithms().filter(canSegment).filter(takesColors))('works with $name', async ({ name }) => {
    const { labels } = await segment(bands, { algorithm: name, link: name === 'spc' ? 'typicality' : undefined });
    const kept = (_, pixel) => labels[pixel] >= 0;
    expect(labels.filter(kept).length).toBeGreaterThan(200);
    expect(agreement(labels.filter(kept), truth.filter(kept)).accuracy).toBeGreaterThan(name === 'cdibm' ? 0.6 : 0.99);
  });

  // The pattern of a band's colors has gaps, at which a density may be cut.
  test.each(['cdibm', 'spc'])('never joins two bands by density, with %s', async (algorithm) => {
    const { labels, sizes } = await segment(bands, { algorithm });
    expect(new Set(truth.map((band, pixel) => `${band} ${labels[pixel]}`)).size).toBe(sizes.length);
  });

  test('marks outliers, and leaves transparent pixels clear', async () => {
    const image = drawn(30, 12, (x, y) =>
      x + y === 0
        ? [255, 255, 0, 255]
        : [...bands.data.subarray(3 * (30 * y + x), 3 * (30 * y + x + 1)), x === 1 ? 0 : 255],
    );
    const { outliers, paint } = await segment(image, { algorithm: 'pfcm', rejectRate: 0.005 });
    expect([outliers > 0, ...paint().data.subarray(0, 8)]).toEqual([true, 255, 0, 255, 255, 0, 0, 0, 0]);
  });

  test('keeps 16 bits of grey, and refuses what it cannot do', async () => {
    expect((await segment(disc(1000, 1010, Uint16Array), { clusters: 2 })).sizes.toSorted()).toEqual([1245, 5055]);
    await expect(segment(disc(9, 9))).rejects.toEqual(refusal(/one color/, 'blank-image'));
    await expect(segment(bands, { algorithm: 'boundaries' })).rejects.toEqual(
      refusal(/does not cluster points/, 'invalid-option'),
    );
  });
});
