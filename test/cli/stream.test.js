import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { setImmediate } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { Command } from 'commander';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { addStream } from '../../src/cli/commands/stream.js';
import { createStream } from '../../src/index.js';
import { intercept } from '../support/clock.js';
import { blobs } from '../support/data.js';
import { npy } from '../support/files.js';
import { CLI, scratch } from '../support/shell.js';

const { data } = blobs(900, 2, 3, { noise: 0.1 });

describe('softmeans stream', () => {
  const { folder, softmeans, write, read } = scratch();
  const csv = (rows) => `${['x,y', ...rows].join('\n')}\n`;
  const snapshots = ({ stdout }) =>
    stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
  const start = (words) => spawn(process.execPath, [CLI, 'stream', ...words.split(' ')], { cwd: folder });
  const stream = createStream();
  stream.push(data);
  const { centers } = stream.snapshot();
  write('all.csv', csv(data));

  test.each([
    ['all.svm', (rows) => rows.map(([x, y]) => `1 1:${x} 2:${y}`)],
    [
      'all.mtx',
      (rows) => [
        '%%MatrixMarket matrix coordinate real general',
        `${rows.length} 2 ${2 * rows.length}`,
        ...rows.flatMap((row, at) => row.map((value, col) => `${at + 1} ${col + 1} ${value}`)),
      ],
    ],
  ])('reads the rows of %s, and refuses a long sparse matrix in a pipe', (name, linesOf) => {
    const input = `${linesOf(data).join('\n')}\n`;
    write(name, input);
    expect(snapshots(softmeans(`stream ${name}`))[0].centers).toEqual(centers);
    expect(softmeans('stream', { input })).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/is a sparse matrix.*Name the file/),
    });
  });

  test('prints a snapshot every N rows and at the end, and keeps a model', () => {
    const printed = snapshots(softmeans('stream all.csv --every 400 --model model.json'));
    expect([printed.map(({ rows }) => rows), printed[2].centers, printed[2].features]).toEqual([
      [400, 800, 900],
      centers,
      ['x', 'y'],
    ]);
    expect(JSON.parse(softmeans('predict model.json all.csv --json').stdout).clusters).toBe(3);
  });

  test.each([
    ['JSON Lines on a pipe', '-', data.map(([x, y]) => JSON.stringify({ x, y, name: 'a' })).join('\n')],
    ['a JSON array', 'rows.json', JSON.stringify(data)],
    ['gzipped CSV', 'rows.csv.gz', gzipSync(csv(data))],
    [
      'UTF-16 with decimal commas on a pipe',
      '-',
      Buffer.from(`\ufeff${csv(data).replaceAll(',', ';').replaceAll('.', ',').replaceAll('\n', '\r\n')}`, 'utf16le'),
    ],
    ['.npy', 'rows.npy', npy(data, '<f8')],
  ])('reads %s', (_, file, input) => {
    if (file !== '-') write(file, input);
    expect(snapshots(softmeans(`stream ${file}`, { input })).at(-1).centers).toEqual(centers);
  });

  test('skips bad lines, and names them', () => {
    const { status, stdout, stderr } = softmeans('stream -', {
      input: csv(data.toSpliced(5, 0, '1,2,3', '"open,2', '1,oops', '1,', '1,inf')),
    });
    expect([status, snapshots({ stdout })[0]]).toEqual([
      0,
      expect.objectContaining({ rows: 900, skipped: 5, centers }),
    ]);
    expect(stderr).toMatch(
      /Line 7 has 3 cells instead of 2.*Line 8 has an unmatched quote.*Line 9 holds "oops" in column "y"/s,
    );
  });

  test('an input that it cannot read ends in a message, though it is still open', async () => {
    const child = start('-');
    child.stdin.write(
      JSON.stringify(
        data.map(([x, y]) => ({ x, y })),
        null,
        1,
      ).slice(0, 9000),
    );
    const [[message], exit] = await Promise.all([once(child.stderr, 'data'), once(child, 'exit')]);
    expect([String(message), exit]).toEqual([expect.stringMatching(/send JSON Lines/), [2, null]]);
  });

  test('goes on from its state, and refuses other options or a damaged file', () => {
    softmeans('stream --state parts.json', { input: csv(data.slice(0, 333)) });
    const swapped = csv(data.slice(333).map((row) => row.toReversed())).replace('x,y', 'y,x');
    expect(snapshots(softmeans('stream --state parts.json', { input: swapped }))).toEqual(
      snapshots(softmeans('stream all.csv')),
    );
    const before = read('parts.json');
    expect(softmeans('stream all.csv --state parts.json --max-subclusters 9')).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/--max-subclusters 64, not 9/),
    });
    write('cut.json', before.slice(0, 99));
    expect([softmeans('stream all.csv --state cut.json').status, read('cut.json'), read('parts.json')]).toEqual([
      2,
      before.slice(0, 99),
      before,
    ]);
  });

  test('answers while its input is still open, and saves every row on Ctrl-C', async () => {
    const child = start('--every 10 --state live.json');
    child.stdin.write(csv(data.slice(0, 15)));
    const [line] = await once(createInterface(child.stdout), 'line');
    child.kill('SIGINT');
    expect([JSON.parse(line).rows, await once(child, 'exit')]).toEqual([10, [130, null]]);
    expect([JSON.parse(read('live.json')).rows, readdirSync(folder).filter((file) => file.endsWith('.tmp'))]).toEqual([
      15,
      [],
    ]);
  });

  test('stops reading while nobody reads it', async () => {
    let given = 0;
    async function* endless() {
      yield Buffer.from('x,y\n');
      for (; given < 100; given++) yield Buffer.from(`${data.join('\n')}\n`);
    }
    const stdin = vi.spyOn(process, 'stdin', 'get').mockReturnValue(endless());
    onTestFinished(() => stdin.mockRestore());
    const isFull = new Promise((resolve) => intercept(process.stdout, 'write', () => Boolean(resolve())));
    const program = new Command();
    addStream(program);
    program.parseAsync(['stream', '--every', '50'], { from: 'user' });
    await isFull;
    // Nothing here waits for a clock or a file, so the command would take all of its input within these turns.
    for (let turn = 0; turn < 1000; turn++) await setImmediate();
    expect([given <= 2, process.stdout.write.mock.calls.length]).toEqual([true, 1]);
  });

  test('leaves with its reader', async () => {
    const child = start('--every 50');
    child.stdin.on('error', () => {}).write(csv(data.slice(0, 60)));
    await once(child.stdout, 'data');
    await once(child.stdout.destroy(), 'close');
    child.stdin.write(`${data.join('\n')}\n`);
    expect(await once(child, 'exit')).toEqual([0, null]);
  });
});
