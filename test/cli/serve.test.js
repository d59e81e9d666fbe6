import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { MemoryBudget } from '../../src/cli/serve/budget.js';
import { fcm, loadModel } from '../../src/index.js';
import { blobs } from '../support/data.js';
import { CLI, scratch } from '../support/shell.js';

const { folder, softmeans, write } = scratch();
const { data: ROWS } = blobs(3000, 4, 3);
const VALUES = Buffer.from(Float64Array.from(ROWS.flat()).buffer);
const MATRIX = { data: { kind: 'matrix', values: { array: 0 } }, arrays: [{ type: 'f8', shape: [3000, 4] }] };
const FIT = { call: 'fit', algorithm: 'fcm', ...MATRIX };

function message(header, ...arrays) {
  const text = Buffer.from(JSON.stringify({ version: 1, id: 1, ...header }));
  return Buffer.concat([Buffer.from(Uint32Array.of(text.length).buffer), text, ...arrays]);
}

function answersIn(bytes) {
  const answers = [];
  for (let at = 0; at < bytes.length; ) {
    const start = at + 4;
    at = start + bytes.readUInt32LE(at);
    const answer = JSON.parse(bytes.subarray(start, at));
    answer.arrays = answer.arrays.map(({ type, shape }) => {
      const first = at;
      at += shape.reduce((product, side) => product * side, Number(type[1]));
      return Uint8Array.from(bytes.subarray(first, at));
    });
    answers.push(answer);
  }
  return answers;
}

function serve(messages, flags = '') {
  const { stdout, stderr, status } = softmeans(`serve${flags}`, { input: Buffer.concat(messages), encoding: 'buffer' });
  return { answers: answersIn(stdout), said: String(stderr), status };
}

test.each([
  ['in memory', () => serve([message(FIT, VALUES)])],
  ['past the memory limit', () => serve([message(FIT, VALUES)], ' --memory-limit 128KB')],
  [
    'in a file',
    () => {
      write('rows.bin', Buffer.concat([Buffer.alloc(3), VALUES]));
      const file = { path: join(folder, 'rows.bin'), offset: 3 };
      return serve([message({ ...FIT, arrays: [{ ...MATRIX.arrays[0], file }] })]);
    },
  ],
])("rows %s give the library's model", async (_, run) => {
  const [{ result, arrays }] = run().answers;
  const model = await fcm(ROWS);
  expect(new Int32Array(arrays[result.labels.array].buffer)).toEqual(model.labels);
  expect(loadModel(arrays[result.model.array]).centers.flat()).toEqual(
    model.centers.flat().map((own) => expect.closeTo(own, 4)),
  );
});

test('a message may come in pieces of any size', async () => {
  const child = spawn(process.execPath, [CLI, 'serve']);
  const printed = child.stdout.toArray();
  const bytes = Buffer.concat([1, 2].map((id) => message({ ...FIT, id }, VALUES)));
  for (let at = 0, size = 1; at < bytes.length; at += size, size = 2 * size + 1)
    await new Promise((resolve) => child.stdin.write(bytes.subarray(at, at + size), () => setTimeout(resolve, 30)));
  child.stdin.end();
  const [first, second] = answersIn(Buffer.concat(await printed));
  expect(second).toEqual({ ...first, id: 2 });
  expect(first.result.fields.sizes).toHaveLength(3);
});

test('a call that runs and one that waits can be cancelled, and the next one works', () => {
  const endless = { ...FIT, options: { tolerance: 0, maxIterations: 1e9 } };
  const { answers } = serve([
    ...[endless, endless, FIT].map((header, id) => message({ ...header, id }, VALUES)),
    ...[1, 0].map((id) => message({ call: 'cancel', id })),
  ]);
  expect(Object.fromEntries(answers.map(({ id, error }) => [id, error?.kind ?? 'done']))).toEqual({
    0: 'cancelled',
    1: 'cancelled',
    2: 'done',
  });
});

test.each([
  [{ ...FIT, version: 2 }, 'other-version', 'version 2'],
  [{ ...FIT, call: 'fitt' }, 'invalid-message', '"fit"'],
  [{ ...FIT, data: { kind: 'matrix', values: { array: 1 } } }, 'invalid-message', 'data.values'],
  [{ ...FIT, data: { kind: 'file', path: '-' } }, 'invalid-message', 'data.path'],
  [{ ...FIT, options: { clusters: 0 } }, 'invalid-option', 'clusters is 0'],
  [{ ...MATRIX, call: 'load', model: { array: 0 } }, 'invalid-model', 'not a saved model'],
])('a bad request gets an error, and the server goes on: %j', (header, code, words) => {
  const { answers, status } = serve([message(header, VALUES), message({ id: 2, call: 'catalog' })]);
  const byId = answers.toSorted((a, b) => a.id - b.id);
  expect(byId[0].error).toMatchObject({ kind: 'input', code, message: expect.stringContaining(words) });
  expect(byId[1].result.algorithms.map(({ name }) => name)).toContain('fcm');
  expect(status).toBe(0);
});

test('it ends if it cannot tell where a message does, though its input is open', async () => {
  const child = spawn(process.execPath, [CLI, 'serve']);
  const said = child.stderr.toArray();
  child.stdin.write('{"call": "catalog"}\n');
  expect((await once(child, 'close'))[0]).toBe(2);
  expect(String(await said)).toContain('begins with the length of its header');
});

test('calls share one budget', async () => {
  const budget = new MemoryBudget(2 ** 24);
  const held = budget.take(2 ** 22);
  expect(budget.take(1)).toBeNull();
  const { signal } = new AbortController();
  let used = held.byteLength;
  let peak = 0;
  const work = async (bytes) => {
    used += bytes;
    peak = Math.max(peak, used);
    await new Promise((resolve) => setImmediate(resolve));
    used -= bytes;
  };
  await Promise.all(['large', 'large', 'small', 'large', 'small'].map((lane) => budget.inTurn(lane, signal, work)));
  expect(peak).toBe(2 ** 24);
  budget.release(held);
  expect(budget.take(1)).not.toBeNull();
});
