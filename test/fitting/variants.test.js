// Some released calls run another variant than the default. Each has an option of its own, which `params` shows.
import { describe, expect, test } from 'vitest';
import { findAlgorithm } from '../../src/algorithms/registry.js';
import { optionsOf } from '../../src/fitting/options/settings.js';
import { fit } from '../../src/index.js';
import { CASES, named } from '../support/cases.js';
import { blobs, toMatrix } from '../support/data.js';

const points = blobs(300, 4, 3, { noise: 0.7 }).data;
// Only a fit that has searched on a sample can stop by its gain.
const many = toMatrix(blobs(140000, 3, 3).data);
const rowsFor = (name) => (name === 'fcm' ? many : named(name)[0].adapt(points));
const resultOf = ({ centers, labels, objective, iterations }) => ({ centers, labels, objective, iterations });

describe.each([
  ['epcm', 'bounded', true, false, (rows) => ({ init: rows.slice(0, 3) })],
  ['wfcs', 'damping', 0.375, 1, (rows) => ({ init: rows.slice(0, 3) })],
  ['wfcs', 'damping', 0.375, 1, () => ({ alpha: 4 })],
  ['fkmawcw', 'scatterFloor', 0.003, 1e-6, (rows) => ({ init: rows.slice(0, 3) })],
  ['fkmawcw', 'meansStart', true, false, () => ({ init: 'kmeans++' })],
  ['fuzzy-kmodes', 'meansStart', true, false, () => ({ init: 'kmeans++' })],
  ['fuzzy-kmodes', 'denseLead', findAlgorithm('fuzzy-kmodes').options.denseLead.default, 0, () => ({ restarts: 10 })],
  ['cdibm', 'link', 'density', 'overlap', () => ({ k: 5 })],
  ['spc', 'link', 'density', 'typicality', () => ({ gamma: 0 })],
  ['fcm', 'stop', 'gain', 'tolerance', () => ({ maxIterations: 300 })],
])("%s's option %s", (name, option, usual, released, selecting) => {
  const rows = rowsFor(name);
  const others = selecting(rows);

  test('has the default that a plain fit uses', async () => {
    expect(optionsOf(findAlgorithm(name))[option].default).toBeOneOf([usual, 'auto']);
    expect((await fit(name, rows)).params[option]).toBe(usual);
  });

  test(`shows the variant that ${Object.keys(others)} selects, and can be set either way beside it`, async () => {
    const selected = await fit(name, rows, others);
    expect(selected.params[option]).toBe(released);
    expect(await fit(name, rows, { ...others, [option]: released })).toEqual(selected);
    expect((await fit(name, rows, { ...others, [option]: usual })).params[option]).toBe(usual);
  });
});

test.each(CASES.filter(({ name, title }) => name === title))(
  '$name gives the same result with all its defaults spelled out',
  async ({ name, adapt }) => {
    const specs = Object.entries(optionsOf(findAlgorithm(name)));
    const defaults = Object.fromEntries(specs.map(([option, spec]) => [option, spec.default]));
    expect(resultOf(await fit(name, adapt(points), defaults))).toEqual(resultOf(await fit(name, adapt(points))));
  },
);

test("epcm's params give the outliers of its fit again, from its own centers", async () => {
  const rows = blobs(900, 2, 3).data;
  const model = await fit('epcm', rows);
  const { outlierThreshold, bounded } = model.params;
  expect((await fit('epcm', rows, { outlierThreshold })).outliers).toBe(model.outliers);
  expect((await fit('epcm', rows, { init: model.centers, bounded })).outliers).toBe(model.outliers);
});
