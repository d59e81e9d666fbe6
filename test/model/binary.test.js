import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { BlobReader, TextReader, Uint8ArrayWriter, ZipReader, ZipWriter } from '@zip.js/zip.js';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fit, loadModel } from '../../src/index.js';
import { readTable } from '../../src/io/index.js';
import { CASES } from '../support/cases.js';
import { blobs } from '../support/data.js';
import { refusal } from '../support/errors.js';
import { ROOT, scratch } from '../support/shell.js';

const { folder, write } = scratch();
const { data: points } = blobs(120, 4, 3);
const model = await fit('fcm', points);

async function archiveOf(name, text, level = 0) {
  const writer = new ZipWriter(new Uint8ArrayWriter(), { level });
  await writer.add(name, new TextReader(text));
  return writer.close();
}

test.each(CASES)('the bytes of $title open as its JSON does', async ({ name, options, adapt }) => {
  const own = await fit(name, adapt(points), { ...options, maxIterations: 3, backend: 'simd' });
  expect(loadModel(own.toBytes())).toEqual(loadModel(JSON.parse(JSON.stringify(own))));
});

test('other readers of ZIP archives and of NumPy files open it', async () => {
  const entries = await new ZipReader(new BlobReader(new Blob([model.toBytes()]))).getEntries();
  expect(entries.map(({ filename }) => filename)).toEqual(['centers.npy', 'model.json']);
  write('centers.npy', await entries[0].getData(new Uint8ArrayWriter(), { checkSignature: true }));
  const found = [];
  for await (const { data } of (await readTable(join(folder, 'centers.npy'))).chunks()) found.push(...data);
  expect(found).toEqual(model.centers.flat());
});

test('an ArrayBuffer, and a view into a larger one, open too', () => {
  const bytes = model.toBytes();
  const padded = new Uint8Array([1, 2, 3, ...bytes, 4]);
  for (const given of [bytes.buffer, padded.subarray(3, -1)]) expect(loadModel(given).centers).toEqual(model.centers);
});

test('a file with one byte changed is refused, or gives the same model', () => {
  const bytes = model.toBytes();
  const whole = loadModel(bytes);
  const property = fc.property(fc.nat(bytes.length - 1), fc.integer({ min: 1, max: 255 }), (at, flip) => {
    let opened;
    try {
      opened = loadModel(bytes.with(at, bytes[at] ^ flip));
    } catch (error) {
      return void expect(error.code).toBe('invalid-model');
    }
    expect(opened).toEqual(whole);
  });
  fc.assert(property, { seed: 1, numRuns: 600 });
});

test.each([
  ['a file that is cut short', () => model.toBytes().subarray(0, -9), /cut short/],
  ['JSON as bytes', () => Buffer.from(JSON.stringify(model)), /parsed JSON/],
  ['another archive', () => archiveOf('x.npy', 'x'), /not a saved model/],
  ['a model that was packed again', () => archiveOf('model.json', ' '.repeat(99), 9), /compressed/],
  ['a newer format', () => archiveOf('model.json', '{"binaryVersion":2}'), /format 2.*Upgrade/],
])('%s is refused', async (_, make, message) => {
  const bytes = await make();
  expect(() => loadModel(bytes)).toThrow(refusal(message));
});

test('a file of binary format 1 opens, with its metric and its nearest', async () => {
  const saved = loadModel(readFileSync(join(ROOT, 'test/fixtures/fcm-binary-1.npz')));
  expect(saved.params).toMatchObject({ clusters: 3, metric: 'cosine', nearest: 2, m: 2 });
  expect(saved.features).toEqual(['x', 'y']);
  // The centers point along +x, +y and −x. The row is 60° and 30° from the first two, and D = 2 (1 − cos).
  const { label, memberships } = await saved.predictRow({ x: 1, y: Math.sqrt(3) });
  const share = (2 - Math.sqrt(3)) / (3 - Math.sqrt(3));
  expect(label).toBe(1);
  expect(memberships).toEqual([share, 1 - share, 0].map((value) => expect.closeTo(value, 5)));
});
