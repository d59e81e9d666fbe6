import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratch } from '../support/shell.js';

const { folder, softmeans, write, read } = scratch();
write('rows.csv', 'name,x\na,0\nb,1\nc,8\nd,9\n');
const fit = 'fit rows.csv --algorithm kmeans --init [[0],[9]]';

test('--keep and --top choose what fit and predict write', () => {
  expect(softmeans(`${fit} --model m.json --out out.csv --keep name --top 1`).status).toBe(0);
  expect(read('out.csv')).toBe('name,cluster,top1_cluster,top1_membership\na,0,0,1\nb,0,0,1\nc,1,1,1\nd,1,1,1\n');
  expect(softmeans('predict m.json rows.csv --keep= --top 0').stdout).toBe('cluster\n0\n0\n1\n1\n');
});

test.each([
  ['--out x.csv --keep nam', /no column "nam"/],
  ['--out x.npy --keep name', /--keep names "name"/],
  ['--out x.csv --top 1.5', /--top is 1.5/],
  ['--top 1', /--top says what --out holds/],
])('%s is refused before the fit', (flags, message) => {
  expect(softmeans(`${fit} --model refused.json ${flags}`)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(message),
  });
  expect(existsSync(join(folder, 'refused.json'))).toBe(false);
});

test('predict names the line of a bad row that lies in a later piece', () => {
  write('long.csv', `x\n${'1\n'.repeat(300000)}NA\n2\n`);
  softmeans(`${fit} --model m.json`);
  const { status, stderr } = softmeans('predict m.json long.csv --missing error --memory-limit 1MB --out late.csv');
  expect([status, stderr, existsSync(join(folder, 'late.csv'))]).toEqual([
    2,
    expect.stringMatching(/Line 300002 of long.csv/),
    false,
  ]);
});
