// No output is lost in silence, and none harms an input.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, symlinkSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { fcm } from '../../src/index.js';
import { readTable, writeLabels } from '../../src/io/index.js';
import { DISK } from '../../src/job/disk.js';
import { fitFile } from '../../src/job/fit-file.js';
import { writeWhole } from '../../src/platform/files.js';
import { blobs } from '../support/data.js';
import { refusal } from '../support/errors.js';
import { npy } from '../support/files.js';
import { csv } from '../support/pool.js';
import { CLI, scratch } from '../support/shell.js';

const { folder, run, softmeans, write, read } = scratch();
const rows = blobs(4000, 2, 3).data;
const table = csv('x,y', rows);
write('a.csv', table);
softmeans('fit a.csv --model m.json');
const shell = (line) =>
  run('bash', ['-o', 'pipefail', '-c', line.replace('softmeans', `"${process.execPath}" "${CLI}"`)]);

describe.runIf(process.platform === 'linux')('standard output', () => {
  test.each([
    'ulimit -f 1; softmeans predict m.json a.csv > cut.csv',
    'ulimit -f 1; softmeans predict m.json a.csv --json > cut.json',
    'ulimit -f 1; softmeans fit a.csv -k 40 --model - > cut.json',
    'softmeans fit a.csv > /dev/full',
  ])('that cannot be written is one error: %s', (line) => {
    expect(shell(line)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^error: Cannot write standard output: [^\n]+\n$/),
    });
  });

  test.each(['/dev/stdout >>', '/dev/fd/3 3>>'])('as %s is appended to', (target) => {
    write('log.txt', 'earlier\n');
    expect(shell(`softmeans predict m.json a.csv -o ${target} log.txt`).status).toBe(0);
    expect(read('log.txt')).toBe(`earlier\n${softmeans('predict m.json a.csv').stdout}`);
  });

  test('whose reader leaves early does not stop the files', () => {
    expect(shell('softmeans fit a.csv -o - --report r.html | head -1')).toMatchObject({ status: 0, stderr: '' });
    expect(read('r.html')).toContain('</html>');
  });

  test('that leads to an input is refused', () => {
    expect([shell('softmeans predict m.json a.csv >> a.csv').status, read('a.csv')]).toEqual([2, table]);
  });
});

describe('a folder of parts', () => {
  mkdirSync(join(folder, 'parts/day=1'), { recursive: true });
  write('parts/day=1/p1.csv', table);
  write('linked.csv', table);
  symlinkSync(join(folder, 'linked.csv'), join(folder, 'parts/day=1/p2.csv'));
  symlinkSync(join(folder, 'parts'), join(folder, 'alias'), 'junction');

  test.each(['-o parts/day=1/p1.csv', '-o linked.csv', '-o alias/new.csv', '--model parts/day=1/m.json'])(
    'is not harmed by %s',
    (flags) => {
      expect(softmeans(`fit parts ${flags}`)).toMatchObject({
        status: 2,
        stderr: expect.stringMatching(/Cannot write/),
      });
      expect([read('parts/day=1/p1.csv'), read('linked.csv'), readdirSync(join(folder, 'parts'))]).toEqual([
        table,
        table,
        ['day=1'],
      ]);
    },
  );

  test('may hold an output that no run reads', () => {
    expect(softmeans('fit parts --model parts/day=1/_model.json').status).toBe(0);
  });
});

describe('a file that is rewritten at the same size', () => {
  const reversed = rows.toReversed();
  const CONTENTS = { 'own.csv': (own) => csv('x,y', own), 'own.npy': (own) => npy(own, '<f8') };

  function rewrite(name) {
    write(name, CONTENTS[name](reversed));
    utimesSync(join(folder, name), 1e9, 1e9);
  }

  test.each(Object.keys(CONTENTS))('gets no labels of its old rows: %s', async (name) => {
    write(name, CONTENTS[name](rows));
    const data = await readTable(join(folder, name));
    const model = await fcm(data);
    rewrite(name);
    await expect(writeLabels(join(folder, 'stale.csv'), data, model)).rejects.toEqual(
      refusal(/has changed/, 'source-changed'),
    );
    expect(existsSync(join(folder, 'stale.csv'))).toBe(false);
  });

  test('during a job is an error, and the model is kept', async () => {
    write('own.csv', table);
    const watch = (_, fit) => fit({}).finally(() => rewrite('own.csv'));
    const options = { algorithm: 'fcm', model: join(folder, 'kept.json') };
    const job = fitFile(join(folder, 'own.csv'), options, {
      files: DISK,
      drawsRows: false,
      columnNames: (names) => names,
      onWarnings() {},
      watch,
    });
    await expect(job).rejects.toEqual(refusal(/has changed/, 'source-changed'));
    expect(JSON.parse(read('kept.json')).clusters).toBe(3);
  });
});

test('a write that fails at once leaves no temporary file', async () => {
  mkdirSync(join(folder, 'failed'));
  const failing = {
    [Symbol.asyncIterator]: () => ({ next: () => Promise.reject(new Error('at once')) }),
  };
  for (let turn = 0; turn < 200; turn++)
    await expect(writeWhole(join(folder, 'failed', 'out.csv'), failing)).rejects.toThrow('at once');
  expect(readdirSync(join(folder, 'failed'))).toEqual([]);
});

test('SIGHUP leaves no temporary file', async () => {
  write('long.csv', csv('x,y', Array(50).fill(rows).flat()));
  softmeans('fit a.csv -k 100 --model wide.json');
  const child = spawn(process.execPath, [CLI, 'predict', 'wide.json', 'long.csv', '-o', 'long-out.csv'], {
    cwd: folder,
  });
  const drafts = () => readdirSync(folder).filter((name) => name.endsWith('.tmp'));
  await expect.poll(drafts, { interval: 2 }).toHaveLength(1);
  child.kill('SIGHUP');
  expect([await once(child, 'exit'), drafts()]).toEqual([[129, null], []]);
});
