import { expect, test } from 'vitest';
import { fit, loadModel } from '../../src/index.js';
import { blobs } from '../support/data.js';

const records = blobs(90, 3, 3).data.map(([a, b, c], row) => ({
  a: a + 9,
  b: row === 4 ? -999 : b + 9,
  c: c + 9,
  kind: 'xyz'[row % 3],
}));
const marked = { missingValues: [-999], missing: 'skip' };
const MARKER = { name: 'missing-values', values: [-999] };

test.each([
  [{}, []],
  [marked, [MARKER]],
  [{ ...marked, metric: 'cosine' }, [MARKER, { name: 'cosine' }]],
  [{ ...marked, encode: true }, [MARKER, { name: 'encode', columns: ['kind'] }]],
  [{ ...marked, metric: 'kl' }, [MARKER, { name: 'kl', smoothing: expect.any(Number) }]],
])('a fit with %j stores its transforms in order, and a file without them gets them', async (options, expected) => {
  const model = await fit('fcm', records, options);
  const { transforms, ...older } = JSON.parse(JSON.stringify(model));
  const opened = loadModel(older);
  expect([transforms, opened.transforms]).toEqual([expected, expected]);
  expect((await opened.predict(records)).labels).toEqual(model.labels);
});
