import { describe, expect, test } from 'vitest';
import { fit, kmeans, loadModel, pcm } from '../../src/index.js';
import { CASES } from '../support/cases.js';
import { blobs, rowsOf } from '../support/data.js';
import { SHELL_CASES } from '../support/shells.js';

const { data: even, truth } = blobs(150, 3, 3);
/** Clusters of unequal sizes. */
const points = even.filter((_, row) => row % 5 >= [2, 0, 1][truth[row]]);
const ALL = [...CASES.map((one) => ({ ...one, data: one.adapt(points) })), ...SHELL_CASES];

describe.each(ALL)('$title', ({ name, options, data }) => {
  test.each(['size', 'center'])('order by %s renumbers the same clusters, also after a save', async (order) => {
    const plain = await fit(name, data, options);
    const ordered = await fit(name, data, { ...options, order });
    const keys = order === 'size' ? ordered.sizes.map((size) => -size) : ordered.centers.map(([first]) => first);
    expect(keys.filter((key, at) => key < keys[at - 1])).toEqual([]);

    const old = ordered.centers.map((center) => plain.centers.findIndex((other) => `${other}` === `${center}`));
    expect(old.toSorted((a, b) => a - b)).toEqual([...plain.centers.keys()]);
    for (const field of ['covariances', 'priors', 'clusterWeights', 'shapes'].filter((one) => plain[one]))
      expect(ordered[field], field).toEqual(old.map((at) => plain[field][at]));

    const before = rowsOf((await plain.predict(data)).memberships);
    const after = await loadModel(JSON.parse(JSON.stringify(ordered))).predict(data);
    const errors = rowsOf(after.memberships).flatMap((row, at) => row.map((u, i) => Math.abs(u - before[at][old[i]])));
    expect(Math.max(...errors)).toBeLessThan(1e-4);
    expect(after.labels).toEqual(ordered.labels);
  });
});

test('given centers and radii follow their clusters, so the parameters repeat the fit', async () => {
  const rows = [[9], [9.2], [0], [0.2], [0.4], [5]];
  const model = await pcm(rows, { init: [[9], [0], [5]], eta: [0.1, 0.2, 0.3], order: 'center' });
  expect(model.params).toMatchObject({ init: [[0], [5], [9]], eta: [0.2, 0.3, 0.1] });
  expect((await pcm(rows, model.params)).labels).toEqual(model.labels);
});

test('a warning names a cluster by its new number', async () => {
  const options = { init: [[100], [0], [5]], order: 'center' };
  const { warnings, sizes } = await kmeans([[0], [1], [5], [6]], options);
  expect(sizes).toEqual([2, 2, 0]);
  expect(warnings.find(({ code }) => code === 'empty-cluster').message).toMatch(/centers: 2\./);
});
