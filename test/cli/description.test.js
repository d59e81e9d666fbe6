import { expect, test } from 'vitest';
import { scratch } from '../support/shell.js';

const { softmeans, write, read } = scratch();
const shop = (kind, at, sales) => `${kind} ${at},code${kind[0]}${at},${sales + at - 5},${(at % 2) + 4}`;
const eleven = (kind, sales) => Array.from({ length: 11 }, (_, at) => shop(kind, at, sales));
write('shops.csv', ['name,code,sales,staff', ...eleven('Mall', 900), ...eleven('Kiosk', 100)].join('\n'));

test('the summary gives the size, the traits, the typical rows and the separation of each cluster', () => {
  const { stdout } = softmeans('fit shops.csv -k 2 --order center');
  expect(stdout).toMatch(
    /Cluster 0: 11 rows \(50%\)\. Clearly apart.*\n {2}low sales: 100, against 500 overall\n {2}typical: Kiosk 5; Kiosk [46]; Kiosk [46]\n/,
  );
  expect(stdout).toMatch(/Cluster 1: .*\n {2}high sales: 900, against 500 overall\n {2}typical: Mall 5;/);
});

test('a cut through one lump is said to blend', () => {
  write('lump.csv', Array.from({ length: 200 }, (_, at) => Math.tan(at / 80 - 1.25)).join('\n'));
  expect(softmeans('fit lump.csv -k 2').stdout).toMatch(/Blends into cluster 1.*Rows count from 0; --label/s);
});

test('a mean far below the overall one is not shown as 0', () => {
  write('doses.csv', 'dose\n0.01\n0.03\n799\n801\n');
  expect(softmeans('fit doses.csv -k 2').stdout).toMatch('low dose: 0.020, against 400 overall');
});

test('a scan that stops short of a cluster for each different row says so', () => {
  write('scores.csv', `goals\n${'0\n1\n2\n3\n'.repeat(25)}`);
  expect(softmeans('fit scores.csv -k auto').stderr).toMatch(
    /2, scored best. The data has only 4 distinct rows.*--clusters/,
  );
});

test('categories are described by their shares', () => {
  write('plans.csv', `plan,pay\n${'free,none\n'.repeat(30)}${'pro,card\n'.repeat(10)}`);
  expect(softmeans('fit plans.csv -k 2 --algorithm fuzzy-kmodes').stdout).toMatch(
    'plan is pro in 100% of its rows, against 25% overall',
  );
});

test('--label chooses the names, which cannot steer the terminal', () => {
  expect(softmeans('fit shops.csv -k 2 --label code').stdout).toMatch('typical: codeK5;');
  expect(softmeans('fit shops.csv --label cod')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('"code"'),
  });
  write('odd.csv', 'name,x\na\x1b[2J,1\nb,2\nc,9\n');
  const { stdout } = softmeans('fit odd.csv -k 2');
  expect([stdout.includes('[2J'), stdout.includes('\x1b')]).toEqual([true, false]);
});

test('-o writes the rows, with --distances too', () => {
  write('line.csv', 'x\n0\n2\n10\n');
  expect(softmeans('fit line.csv --algorithm kmeans -k 2 --order size --distances -o out.csv').status).toBe(0);
  const [header, first] = read('out.csv').split('\n');
  expect(header).toBe('x,cluster,membership_0,membership_1,distance_0,distance_1');
  expect(first.split(',').map(Number)).toEqual([0, 0, 1, 0, expect.closeTo(1, 4), expect.closeTo(10, 4)]);
});

test('the help of fit is short, begins with examples, and names only real flags', () => {
  const [short, all] = ['--help', '--help-all'].map((flag) => softmeans(`fit ${flag}`).stdout);
  expect(short.split('\n').length).toBeLessThanOrEqual(70);
  expect(short.match(/^\w.*:$/m)[0]).toBe('Examples:');
  expect(all.match(/--[\w-]+/g)).toEqual(expect.arrayContaining(short.match(/--[\w-]+/g)));
});
