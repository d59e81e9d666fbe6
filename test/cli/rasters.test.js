/** The rasters of `kinds` have three regions, of 8, 12 and 20 columns in each of 24 rows. */
import { readFileSync } from 'node:fs';
import { fromFile } from 'geotiff';
import { describe, expect, test } from 'vitest';
import { readImage, withRaster } from '../../src/io/image.js';
import { remedy, withFixtures } from '../support/commands.js';
import { readAll } from '../support/files.js';

const { result, softmeans, path, write } = withFixtures('cases', 'kinds');
const segment = (words) => result(`segment ${words}${/--(order|apply)/.test(words) ? '' : ' --order size'}`);
const SIZES = [192, 288, 480];
const regionOf = (pixel) => Number(pixel % 40 >= 8) + Number(pixel % 40 >= 20);
const valueAt = (pixel, band) =>
  30 + 60 * ((regionOf(pixel) + band) % 3) + (((Math.floor(pixel / 40) % 24) + (pixel % 40)) % 5);

/** All values, read in strips of 5 rows, which fit no block. */
function bandsOf(file, purpose = 'bands') {
  return withRaster(path(file), purpose, async ({ source: { height, depth, names, read } }) => {
    const values = [];
    for (let row = 0; row < height * depth; row += 5)
      values.push(...(await read(row, Math.min(5, height * depth - row))));
    return { values, names, depth };
  });
}

async function tiffOf(file, page = 0) {
  const tiff = await fromFile(path(file));
  const image = await tiff.getImage(page);
  const [values] = await image.readRasters();
  const pages = await tiff.getImageCount();
  await tiff.close();
  return { image, values, pages };
}

test.each([
  ['u8-lzw.tif', 6, 1],
  ['u8-four.tif', 4, 1],
  ['u12.tif', 2, 1],
  ['u16-big-endian.tif', 5, 1],
  ['i16-planar.tif', 3, 1],
  ['i32-bigtiff.tif', 2, 1],
  ['f16.tif', 2, 1],
  ['f32-predictor.tif', 3, 1],
  ['f64-predictor.tif', 2, 1],
  ['overviews.tif', 2, 1],
  ['pages.tif', 5, 1],
  ['imagej.tif', 2, 3],
  ['channels.ome.tif', 2, 3],
  ['picture.tif', 3, 1],
  ['palette.tif', 3, 1],
  ['cube.npy', 5, 1],
  ['cube-of-slices.npy', 2, 3],
])('%s has every value of its %i bands', async (file, bands, depth) => {
  const expected = Array.from({ length: 960 * depth * bands }, (_, at) => valueAt(Math.floor(at / bands), at % bands));
  expect(await bandsOf(file)).toMatchObject({ values: expected, depth });
});

test('a TIFF with JPEG inside has its colors', async () => {
  const { values } = await bandsOf('jpeg.tif');
  for (const pixel of [403, 414, 430])
    for (const band of [0, 1, 2]) expect(Math.abs(values[3 * pixel + band] - valueAt(pixel, band))).toBeLessThan(4);
});

test.each(['nodata', 'lowest', 'nan', 'sparse', 'mask', 'alpha'])(
  'pixels without data are left out: %s',
  async (kind) => {
    const { sorted, said } = await segment(`holes-${kind}.tif -o holes.tif --memberships holes.tif`);
    expect(sorted).toEqual([160, 240, 400]);
    expect(said).toContain('Left out 160 pixels');
    const labels = await tiffOf('holes.tif');
    const map = await tiffOf('holes-0.tif');
    expect([labels.image.getGDALNoData(), map.image.getGDALNoData()]).toEqual([-1, Number.NaN]);
    expect([labels.values[159], map.values[159], labels.values[199], map.values[199]]).toEqual([
      -1,
      Number.NaN,
      0,
      expect.closeTo(1, 1),
    ]);
  },
);

test('a fill that the file does not declare is named, with a flag that works', async () => {
  const { said } = await segment('undeclared.tif');
  expect((await segment(`undeclared.tif ${remedy(said, '--missing-values')}`)).sorted).toEqual([160, 240, 400]);
});

test.each(['', ' --spatial'])('labels and memberships lie where the input does%s', async (flag) => {
  expect((await segment(`u8-lzw.tif -o labels.tif --memberships map.tif${flag}`)).sorted).toEqual(SIZES);
  const input = await tiffOf('u8-lzw.tif');
  const outputs = await Promise.all(['labels', 'map-0', 'map-1', 'map-2'].map((name) => tiffOf(`${name}.tif`)));
  for (const { image } of outputs) {
    expect(image.getBoundingBox()).toEqual([288000, 9119280, 289200, 9120000]);
    expect(image.getGeoKeys()).toEqual(input.image.getGeoKeys());
  }
  const [labels, ...maps] = outputs.map(({ values }) => values);
  expect([...labels]).toEqual([...labels.keys()].map((pixel) => 2 - regionOf(pixel)));
  for (const [pixel, label] of labels.entries()) expect(maps[label][pixel]).toBeGreaterThan(0.9);
});

test('a grey TIFF keeps its 16 bits', async () => {
  const { sizes, centers } = await segment('tiff.tif --order center');
  expect(sizes).toEqual([768, 1152, 384]);
  expect(centers.flat()).toEqual([300, 1500, 3000].map((grey) => expect.closeTo(grey, -1)));
});

describe('bands', () => {
  test.each(['cube.npy', 'cube-by-column.npy', 'pages.tif'])('%s has a notice whose flag works', async (file) => {
    const { said } = await segment(file);
    expect((await segment(`${file} ${remedy(said, '--bands')} -o cube-labels.npy`)).sorted).toEqual(SIZES);
    const { rows } = await readAll(path('cube-labels.npy'));
    expect(rows.flat()).toEqual(Array.from({ length: 960 }, (_, pixel) => 2 - regionOf(pixel)));
  });

  test('have the names that the file gives them, and can be chosen', async () => {
    expect((await segment('channels.ome.tif')).features).toEqual(['DAPI', 'GFP']);
    const { features, centers } = await segment('i16-planar.tif --features S&W,red');
    expect(features).toEqual(['S&W', 'red']);
    expect(centers[0].map(Math.round)).toEqual([92, 152]);
  });

  test('include a fourth that is only called alpha', async () => {
    const { features, said } = await segment('u8-four.tif');
    expect(features).toHaveLength(4);
    expect((await segment(`u8-four.tif ${remedy(said, '--features')}`)).features).toHaveLength(3);
  });

  test('of a stack give a page of labels for each slice', async () => {
    await segment('imagej.tif --spatial -o stack.tif');
    const { pages, values } = await tiffOf('stack.tif', 2);
    expect(pages).toBe(3);
    expect([...values]).toEqual([...values.keys()].map((pixel) => 2 - regionOf(pixel)));
  });

  test('can be masked by a TIFF', async () => {
    expect((await segment('u12.tif --mask mask.tif')).sorted).toEqual([160, 240, 400]);
  });
});

test('a color TIFF is a picture like any other', async () => {
  expect(await readImage(path('picture.tif'))).toEqual(await readImage(path('picture.png')));
  expect((await segment('picture.tif')).centers).toEqual((await segment('picture.png')).centers);
});

test.each(['picture.png', 'grey.png', 'rgb-full.jpg'])('%s gives a label for each pixel', async (file) => {
  await segment(`${file} -o numbers.npy`);
  await segment(`${file} -o numbers.tif`);
  const { rows } = await readAll(path('numbers.npy'));
  expect(rows).toEqual(new Array(24).fill(Array.from({ length: 40 }, (_, column) => 2 - regionOf(column))));
  expect([...(await tiffOf('numbers.tif')).values]).toEqual(rows.flat());
});

test.each([
  ['adobe-rgb.jpg', [142, 106, 97]],
  ...['full', 'progressive', 'marked'].map((kind) => [`rgb-${kind}.jpg`, [110, 80, 86]]),
])('%s is RGB, as its marker says', async (file, color) => {
  expect((await segment(`${file} -k 1 --space rgb`)).colors).toEqual([color]);
});

describe('--apply', () => {
  test("keeps the numbers of the first picture's clusters", async () => {
    const first = await segment('picmodel-1.png --model first.json');
    const second = await segment('picmodel-2.png --apply first.json');
    const sizeOf = (channel) => second.sizes[first.colors.findIndex((color) => color[channel] === Math.max(...color))];
    expect([0, 1, 2].map(sizeOf)).toEqual([384, 1152, 768]);
  });

  test.each([
    ['picture.png', 'one-region.png', [480, 0, 0]],
    ['picture.png --space hsv', 'picture.tif --spatial', [480, 288, 192]],
    ['u12.tif', 'u8-lzw.tif', [480, 288, 192]],
    ['f32-predictor.tif', 'i16-planar.tif', [480, 288, 192]],
    ['grey.png', 'holes-lowest.tif', [400, 240, 160]],
  ])('a model of %s labels %s', async (first, second, sizes) => {
    await segment(`${first} --model first.npz`);
    expect(await segment(`${second} --apply first.npz`)).toMatchObject({ sizes });
  });

  test('warns of a raster in other units', async () => {
    await segment('grey.png --model first.json');
    expect((await segment('tiff.tif --apply first.json')).warnings.map(({ code }) => code)).toEqual([
      'unlike-training',
    ]);
  });

  test.each([
    ['u8-lzw.tif', 'u12.tif', 'The model has 6 features'],
    ['picture.png', 'i16-planar.tif', 'but the image has 3 bands'],
    ['grey.png', 'picture.png', 'but the image has 3 colors'],
    ['grey.png', 'grey.png -k 4', '--clusters has no effect with --apply'],
  ])('a model of %s is refused for %s', async (first, second, words) => {
    await segment(`${first} --model first.json`);
    expect(softmeans(`segment ${second} --apply first.json`)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(words),
    });
  });
});

describe('a TIFF is refused before any pixel is read', () => {
  /** The file with another value in some tags of its first directory. */
  function claiming(file, values) {
    const bytes = readFileSync(path(file));
    const start = bytes.readUInt32LE(4);
    for (let at = start + 2; at < start + 2 + 12 * bytes.readUInt16LE(start); at += 12) {
      const value = values[bytes.readUInt16LE(at)];
      if (value === undefined) continue;
      bytes.writeUInt16LE(4, at + 2);
      bytes.writeUInt32LE(value, at + 8);
    }
    return bytes;
  }

  test.each([
    ['more rows than it has strips', () => claiming('u8-lzw.tif', { 257: 16000 }), 'need 2286 blocks'],
    ['wider rows than it has bytes', () => claiming('u12.tif', { 256: 10 ** 7 }), 'cannot hold'],
    ['more than can be unpacked', () => claiming('f32-predictor.tif', { 256: 10 ** 7 }), 'cannot hold'],
    ['a cut end', () => readFileSync(path('u12.tif')).subarray(0, 2000), 'it has 2000 bytes'],
    ['a compression that is not read', () => readFileSync(path('lerc.tif')), 'LERC compression, which is not read'],
  ])('with %s', (_, bytes, words) => {
    write('bad.tif', bytes());
    expect(softmeans('segment bad.tif')).toMatchObject({ status: 2, stderr: expect.stringContaining(words) });
  });
});
