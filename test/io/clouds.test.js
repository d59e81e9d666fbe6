import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readTable } from '../../src/io/index.js';
import { ROOT, scratch } from '../support/shell.js';

const { folder, softmeans, write, read } = scratch();
for (const name of ['cylinder.pcd', 'cylinder-binary.ply'])
  cpSync(join(ROOT, 'test/fixtures/cases', name), join(folder, name));

async function valuesOf(name, contents) {
  if (contents) write(name, contents);
  const data = await readTable(join(folder, name));
  const values = [];
  for await (const chunk of data.chunks()) values.push(...chunk.data.subarray(0, chunk.rows * chunk.cols));
  data.close();
  return values;
}
const bytesOf = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part.buffer ?? part)));
const floats = (...values) => Float32Array.from(values);
const POINTS = [1.5, -2, 3, Number.NaN, Number.NaN, Number.NaN, 4.25, 5, 6.5];

const PLY = (format, count = 3) =>
  `ply\nformat ${format} 1.0\ncomment a scan\nelement vertex ${count}\nproperty uchar red\nproperty float x\nproperty float32 y\nproperty float z\nelement face 1\nproperty list uchar int vertex_indices\nend_header\n`;
const PCD = (layout, count = 3) =>
  `# .PCD v0.7\nVERSION 0.7\nFIELDS normal x y z\nSIZE 4 4 4 4\nTYPE F F F F\nCOUNT 2 1 1 1\nWIDTH ${count}\nHEIGHT 1\nPOINTS ${count}\nDATA ${layout}\n`;
const TEXT = {
  ply: `${PLY('ascii')}9 1.5 -2 3\n9 nan inf nan\n9 4.25 5 6.5\n3 0 1 2\n`,
  pcd: `${PCD('ascii')}0 1 1.5 -2 3\n0 1 nan nan nan\n0 1 4.25 5 6.5\n`,
};
const records = (order) =>
  [0, 3, 6].flatMap((at) =>
    [[9], Buffer.from(floats(...POINTS.slice(at, at + 3)).buffer)[order]()].map((part) => Uint8Array.from(part)),
  );
// A zero, 23 more by a reference one byte back, and then x, y and z of all points as two runs.
const columns = Buffer.from(floats(...[0, 1, 2].flatMap((j) => [POINTS[j], POINTS[3 + j], POINTS[6 + j]])).buffer);
const LZF = Uint8Array.of(0, 0, 0xe0, 14, 0, 31, ...columns.subarray(0, 32), 3, ...columns.subarray(32));

test.each(
  Object.entries(TEXT).flatMap(([format, text]) => [
    [format, 'as it is', text],
    [format, 'from Windows', `\ufeff${text.replaceAll('\n', '\r\n')}`],
    [format, 'with carriage returns and tabs', text.replaceAll('\n', '\r').replaceAll(' ', '\t')],
    [format, 'in the other case', format === 'ply' ? text.toUpperCase() : text.toLowerCase()],
    [format, 'with commas', text.replace(/(?<=[\dnf]) (?=[-\d]|nan|inf)/g, ',')],
    [format, 'with decimal commas', text.replace(/(?<=[14])\.(?=[25])|(?<=6)\./g, ',')],
  ]),
)('%s as text is read %s', async (format, _how, text) => {
  expect(await valuesOf(`text.${format}`, text)).toEqual(POINTS);
});

test.each([
  ['little.ply', bytesOf(PLY('binary_little_endian').replaceAll('\n', '\r\n'), ...records('slice'))],
  ['big.PLY', bytesOf(PLY('binary_big_endian'), ...records('swap32'))],
  ['binary.pcd', bytesOf(PCD('binary'), ...[0, 3, 6].map((at) => floats(0, 1, ...POINTS.slice(at, at + 3))))],
  ['packed.pcd', bytesOf(PCD('binary_compressed'), Uint32Array.of(LZF.length, 60), LZF)],
])('%s is read', async (name, bytes) => {
  expect(await valuesOf(name, bytes)).toEqual(POINTS);
});

test.each([
  [
    'many.ply',
    bytesOf(PLY('binary_little_endian', 4e9), ...records('slice')),
    /promises 4,000,000,000 points, and it holds at most 3/,
  ],
  ['many-text.ply', TEXT.ply.replace('vertex 3', 'vertex 4000000000'), /promises 4,000,000,000/],
  ['few.pcd', TEXT.pcd.replace('POINTS 3', 'POINTS 4'), /promises 4 points, and it holds at most 3/],
  ['bomb.pcd', bytesOf(PCD('binary_compressed', 1e8), Uint32Array.of(LZF.length, 2e9), LZF), /cut short/],
  ['wrong.pcd', bytesOf(PCD('binary_compressed'), Uint32Array.of(LZF.length, 64), LZF), /cannot be unpacked/],
  ['word.pcd', TEXT.pcd.replace('4.25', 'four'), /line 13 has .four./],
  ['few.pts', '5\n1 2 3\n4 5 6\n', /promises 5 points, and holds 2/],
  ['table.ply', 'x,y\n1,2\n', /does not begin as one/],
])('%s is refused', async (name, contents, cause) => {
  await expect(valuesOf(name, contents)).rejects.toMatchObject({
    code: 'damaged-file',
    message: expect.stringMatching(cause),
  });
});

const lines = read('cylinder.pcd').trim().split('\n').slice(11);
const colored = lines.map((line, at) => `${line} ${-at % 900} ${at % 255} 20 ${at % 7}`);
write('two-scans.PTS', ['601', ...colored.slice(0, 600), '0 0 0 0 0 0 0', '600', ...colored.slice(600)].join('\r\n'));
write('colored.xyz', colored.join('\n').replaceAll(' ', ';'));
write('named.xyz', ['//X Y Z I R G B', ...colored].join('\n'));

test.each(['cylinder.pcd', 'cylinder-binary.ply', 'two-scans.PTS', 'colored.xyz', 'named.xyz'])(
  'shapes finds the cylinder of %s, and colors it',
  async (file) => {
    const { shapes, rows } = JSON.parse(softmeans(`shapes ${file} --out found.ply --json`).stdout);
    expect([rows, shapes]).toMatchObject([1200, [{ type: 'cylinder', radius: expect.closeTo(0.15, 2) }]]);
    expect(await valuesOf('found.ply')).toHaveLength(3600);
    expect([...readFileSync(join(folder, 'found.ply')).subarray(-7)]).toEqual([0xff, 0x5a, 0x36, 0, 0, 0, 0]);
  },
);
