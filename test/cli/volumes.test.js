import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import jpeg from 'jpeg-js';
import { readHeader } from 'nifti-reader-js';
import { expect, test } from 'vitest';
import { withRaster } from '../../src/io/image.js';
import { exif } from '../support/pictures.js';
import { ROOT, scratch } from '../support/shell.js';

const { folder, softmeans, write } = scratch();
cpSync(join(ROOT, 'test/fixtures/saved-by'), folder, { recursive: true });
const volume = (name) => withRaster(join(folder, name), 'plain', async (file) => ({ ...file, ...file.source }));
const header = (name) => {
  const bytes = readFileSync(join(folder, name));
  return readHeader(Uint8Array.from(name.endsWith('.gz') ? gunzipSync(bytes) : bytes).buffer);
};

test.each([
  ['scaled.nii.gz', 'nii'],
  ['second-big-endian.nii', 'nii.gz'],
  ['volume.npy', 'npy'],
])('%s gives labels and memberships in its own format and geometry', async (file, ending) => {
  const { stdout, stderr } = softmeans(
    `segment ${file} --mask mask.npy --out labels.${ending} --memberships map.${ending} --json`,
  );
  expect(stderr).toBe('');
  const centers = JSON.parse(stdout).centers.flat().map(Math.round);
  expect(centers.toSorted()).toEqual([100, 400, 900]);
  const [given, labels, map] = await Promise.all([file, `labels.${ending}`, `map-1.${ending}`].map(volume));
  expect([labels.shape, labels.byColumn, map.shape]).toEqual([[6, 5, 4], given.byColumn, [6, 5, 4]]);
  const isMasked = (voxel) => Math.floor(voxel / given.width) % 5 === 0;
  expect([...labels.data]).toEqual(
    [...given.data].map((value, voxel) => (isMasked(voxel) ? -1 : centers.indexOf(value))),
  );
  expect([...map.data].map(Math.round)).toEqual([...labels.data].map((label) => Number(label === 1)));
  if (ending === 'npy') return;
  const { affine, pixDims } = header(file);
  expect(header(`labels.${ending}`)).toMatchObject({ affine, pixDims });
});

test('a volume is shown by its middle slice', async () => {
  expect(softmeans('segment scaled.nii.gz --spatial --out slice.png').status).toBe(0);
  expect(await volume('slice.png')).toMatchObject({ width: 6, height: 5 });
});

write('cut.nii', readFileSync(join(folder, 'second-big-endian.nii')).subarray(0, 700));
test.each([
  ['cut.nii', /cut.nii.*has 700 bytes, and its shape needs 1024/],
  ['series.nii.gz', /6 × 5 × 4 × 2. Save one volume/],
  ['volume.npy --out x.nii', /.tif or .npy for numbers/],
  [`volume.npy --mask ${ROOT}test/fixtures/cases/two-colors.png`, /is 64 × 64, but the image is 6 × 5 × 4/],
])('segment %s is refused', (words, cause) => {
  expect(softmeans(`segment ${words}`)).toMatchObject({ status: 2, stderr: expect.stringMatching(cause) });
});

test('a large photograph is read upright, painted, and refused if it is cut short', async () => {
  const data = new Uint8Array(4 * 2048 * 1024).fill(30).fill(220, 0, 2048 * 1024);
  const file = jpeg.encode({
    width: 2048,
    height: 1024,
    data,
    exifBuffer: Buffer.from([...Buffer.from('Exif\0\0'), ...exif(6)]),
  }).data;
  write('large.jpg', file);
  write('short.jpg', file.subarray(0, file.length >> 1));
  expect(softmeans('segment large.jpg --clusters 2 --out large.png').status).toBe(0);
  const painted = await volume('large.png');
  expect([painted.width, painted.data[0] < 40, painted.data.at(-1) > 210]).toEqual([1024, true, true]);
  expect(softmeans('segment short.jpg')).toMatchObject({ status: 2, stderr: expect.stringMatching(/^error: .*JPEG/) });
});
