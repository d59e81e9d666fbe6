import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { rangeScene, templateScene } from '../../bench/accuracy/scenes.js';
import { decodeImage, encodePng } from '../../src/vision/index.js';
import { drawn, png } from '../support/pictures.js';
import { scratch } from '../support/shell.js';
import { SHELL_CASES } from '../support/shells.js';

const { folder, softmeans, write, read } = scratch();
const picture = (name) => decodeImage(readFileSync(join(folder, name)));
const table = (rows) => [['x', 'y', 'z'].slice(0, rows[0].length), ...rows].join('\n');
const json = (words) => {
  const { status, stdout, stderr } = softmeans(`${words} --json`);
  expect([status, stderr]).toEqual([0, '']);
  return JSON.parse(stdout);
};

const discs = drawn(120, 80, (x, y) =>
  Math.hypot(x - 30, y - 40) < 20 ? [200, 0, 0] : Math.hypot(x - 85, y - 35) < 14 ? [0, 0, 200] : [240, 240, 240],
);
write('discs.png', await encodePng(discs));
write('blank.png', await encodePng(drawn(20, 20, () => 7)));
write('cut.png', (await encodePng(discs)).subarray(0, 90));
write('huge.png', png({ width: 60000, height: 60000 }, [[0]]));
write('flat.json', '[[0, 0], [1, 1], [2, 2]]');
write('broken.json', '[[0, 0');
write('points.csv', table(SHELL_CASES[0].data));

describe('shapes', () => {
  test('finds the circles of a picture, and draws them over it', async () => {
    const { shapes } = json('shapes discs.png --template circle --out over.png');
    expect(shapes.map(({ center, radius }) => [...center, radius].map(Math.round)).sort()).toEqual([
      [30, 40, 20],
      [85, 35, 14],
    ]);
    const { data } = await picture('over.png');
    const isDrawn = (x, y) => data[3 * (120 * y + x) + 1] !== discs.data[3 * (120 * y + x) + 1];
    expect([isDrawn(50, 40), isDrawn(30, 40), isDrawn(0, 0)]).toEqual([true, false, false]);
  });

  test('names the shapes in its summary', () => {
    expect(softmeans('shapes discs.png --out over.svg').stdout).toMatch(/^boundaries.*circle +radius (19\.[5-9]|20)/s);
    expect(read('over.svg')).toMatch(/^<svg.*<image.*<path/s);
  });

  test.each(SHELL_CASES.slice(0, 6))(
    'runs $name on a table, and its saved model labels the same',
    ({ name, data, type }) => {
      write('own.csv', table(data));
      expect(json(`shapes own.csv --algorithm ${name} --model own.json --out rows.csv`).shapes).toMatchObject([
        { type },
        { type },
        { type },
      ]);
      expect(softmeans('predict own.json own.csv').stdout).toBe(read('rows.csv'));
    },
  );

  test('takes a template from a file', async () => {
    const template = {
      vertices: [
        [0, 0],
        [0, 6],
        [4, 4.5],
        [0.5, 3],
      ],
    };
    write('flag.json', JSON.stringify(template));
    write('flags.csv', table(templateScene(template, 'similarity', 2, 0).rows));
    expect(json('shapes flags.csv --template flag.json --out flags.png')).toMatchObject({
      clusters: 2,
      params: { template },
    });
    expect(new Set((await picture('flags.png')).data).size).toBeGreaterThan(20);
  });

  test('takes a picture for depths when it fits surfaces', async () => {
    const { rows, types } = rangeScene(0, 96);
    write('range.png', await encodePng(drawn(96, 96, (x, y) => 100 * rows[96 * y + x][2], Uint16Array)));
    expect(
      json('shapes range.png --depth-scale 0.01 --out ranged.png')
        .shapes.map(({ type }) => type)
        .sort(),
    ).toEqual(types.toSorted());
  });
});

test('segment paints the clusters, and writes a map of each', async () => {
  const { sizes, colors, rows } = json('segment discs.png --clusters 3 --out parts.png --memberships map.png');
  const red = colors.findIndex((color) => String(color) === '200,0,0');
  expect([rows, sizes[red]]).toEqual([9600, 1245]);
  expect((await picture('parts.png')).data.filter((_, at) => at % 4 < 3)).toEqual(discs.data);
  expect((await picture(`map-${red}.png`)).data.filter((shade) => shade === 255)).toHaveLength(1245);
  expect(softmeans('segment - --clusters 2', { input: readFileSync(join(folder, 'discs.png')) }).stdout).toMatch(
    /color +L +a +b/,
  );
});

test.each([
  ['shapes blank.png --template circle', /blank/],
  ['segment blank.png', /blank/],
  ['shapes cut.png', /cut\.png is cut short or damaged/],
  ['segment huge.png', /limit of 50,000,000 pixels/],
  ['segment points.csv', /neither PNG nor JPEG/],
  ['shapes missing.png', /Cannot read missing\.png/],
  ['shapes discs.png --template flat.json', /--template .*line/],
  ['shapes discs.png --template broken.json', /broken\.json is not/],
  ['shapes discs.png --template none.json', /Cannot read none\.json/],
  ['shapes discs.png --algorithm fcm', /finds no shapes/],
  ['shapes discs.png --out rows.csv', /\.png or \.svg/],
  ['shapes points.csv --out over.jpg', /\.png, \.svg or \.ply/],
  ['shapes points.csv --contrast 0.2', /--contrast is for a picture/],
  ['shapes discs.png --out discs.png', /already uses/],
  ['segment discs.png --out parts.jpg', /End the name with .png/],
])('%s is refused', (words, message) => {
  expect(softmeans(words)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringMatching(message) });
});
