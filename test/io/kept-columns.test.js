/** An output repeats each kept column with its type and its exact values. */
import { readFileSync } from 'node:fs';
import * as arrow from '@uwdata/flechette';
import fc from 'fast-check';
import { parquetMetadata, parquetReadObjects } from 'hyparquet';
import { compressors } from 'hyparquet-compressors';
import { expect, test } from 'vitest';
import { withFixtures } from '../support/commands.js';

const { here, write, read, path } = withFixtures('cases');
const ROWS = 6;

/** A Parquet file's schema, and its values as they are stored, whatever they stand for. */
async function stored(name) {
  const file = Uint8Array.from(readFileSync(path(name))).buffer;
  const metadata = parquetMetadata(file);
  const bare = metadata.schema.map((element) =>
    element.type ? { ...element, converted_type: undefined, logical_type: undefined } : element,
  );
  const options = { file, compressors, utf8: false, metadata: { ...metadata, schema: bare } };
  return { schema: metadata.schema, rows: await parquetReadObjects(options) };
}

const bytesOf = (text) => new TextEncoder().encode(text);
const signed = (bits) => fc.bigInt(-(2n ** (bits - 1n)), 2n ** (bits - 1n) - 1n);
const fromBytes = (bytes) => BigInt.asIntN(8 * bytes.length, BigInt(`0x${Buffer.from(bytes).toString('hex')}`));
const { NANOSECOND, MICROSECOND } = arrow.TimeUnit;

/** Arrow's type, its values, what Parquet's schema says of them, and how each is compared with what is stored. */
const TYPES = [
  [arrow.int8(), fc.integer({ min: -128, max: 127 }), { logical_type: { bitWidth: 8, isSigned: true } }],
  [arrow.uint32(), fc.nat(2 ** 32 - 1), { logical_type: { bitWidth: 32, isSigned: false } }, (value) => value >>> 0],
  [arrow.int64(), signed(64n), { type: 'INT64' }],
  [
    arrow.uint64(),
    fc.bigInt(0n, 2n ** 64n - 1n),
    { logical_type: { isSigned: false } },
    (own) => BigInt.asUintN(64, own),
  ],
  [arrow.float32(), fc.float(), { type: 'FLOAT' }],
  [arrow.float64(), fc.double(), { type: 'DOUBLE' }],
  [arrow.bool(), fc.boolean(), { type: 'BOOLEAN' }],
  [arrow.decimal(38, 0), signed(120n), { logical_type: { type: 'DECIMAL', precision: 38 } }, fromBytes],
  [arrow.utf8(), fc.string({ unit: 'grapheme' }), { converted_type: 'UTF8' }, (own) => Buffer.from(own).toString()],
  [arrow.binary(), fc.uint8Array(), { type: 'BYTE_ARRAY' }, (own) => Uint8Array.from(own)],
  [arrow.dateDay(), fc.nat(50000).map((days) => days * 864e5), { converted_type: 'DATE' }, (days) => days * 864e5],
  [arrow.timeNanosecond(), fc.bigInt(0n, 86399999999999n), { logical_type: { type: 'TIME', unit: 'NANOS' } }],
  [arrow.duration(NANOSECOND), signed(64n), { type: 'INT64' }],
  [
    arrow.timestamp(MICROSECOND, 'UTC'),
    fc.nat(2 ** 40),
    { logical_type: { type: 'TIMESTAMP', unit: 'MICROS', isAdjustedToUTC: true } },
    (own) => Number(own / 1000n),
  ],
  [arrow.list(arrow.int64()), fc.array(fc.option(signed(64n))), { converted_type: 'LIST' }],
  [arrow.struct({ n: arrow.int64() }), fc.record({ n: signed(64n) }, { noNullPrototype: true }), { num_children: 1 }],
];

const rowsOf = (values) => fc.array(fc.option(values), { minLength: ROWS, maxLength: ROWS });
const X = Array.from({ length: ROWS }, (_, row) => row + 0.5);

test('Arrow to Parquet, and Parquet to Parquet', async () => {
  const property = fc.asyncProperty(fc.tuple(...TYPES.map(([, values]) => rowsOf(values))), async (columns) => {
    const own = columns.map((values, at) => [`c${at}`, arrow.columnFromArray(values, TYPES[at][0])]);
    write('in.arrow', arrow.tableToIPC(arrow.tableFromColumns([['x', arrow.columnFromArray(X)], ...own]), {}));
    await here('fit in.arrow --features x -k 2 -o first.parquet');
    await here('fit first.parquet --features x -k 2 -o second.parquet');
    for (const { schema, rows } of [await stored('first.parquet'), await stored('second.parquet')]) {
      for (const [at, [, , element, restore = (value) => value]] of TYPES.entries()) {
        expect(schema.find(({ name }) => name === `c${at}`)).toMatchObject(element);
        expect(
          rows.map((row) => row[`c${at}`] ?? null).map((value) => (value === null ? null : restore(value))),
        ).toEqual(columns[at]);
      }
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 15 });
});

test('whole numbers of any length keep their digits, between text formats and Parquet', async () => {
  const property = fc.asyncProperty(fc.array(signed(120n), { minLength: ROWS, maxLength: ROWS }), async (ids) => {
    write('in.jsonl', ids.map((id, row) => `{"id":${id},"x":${X[row]}}\n`).join(''));
    await here('fit in.jsonl --features x -k 2 -o a.parquet');
    await here('fit a.parquet --features x -k 2 -o b.json');
    await here('fit b.json --features x -k 2 -o c.csv');
    expect(read('c.csv').match(/^-?\d+/gm)).toEqual(ids.map(String));
  });
  await fc.assert(property, { seed: 1, numRuns: 10 });
});

test('text that looks like numbers stays as it was written', async () => {
  const codes = ['007', '1.50', '1e3', '+4', '9007199254740993', '1,5'];
  write('codes.tsv', `code\tx\n${codes.map((code, row) => `${code}\t${X[row]}\n`).join('')}`);
  await here('fit codes.tsv --features x -k 2 -o codes.parquet');
  expect((await stored('codes.parquet')).rows.map(({ code }) => code)).toEqual(codes.map(bytesOf));
});

test.each([
  ['decimal-id-and-bytes.parquet', '900719925474099301'],
  ['uint64-hash.parquet', '9223372036854775813'],
])('%s comes back whole, from the ID %s on', async (file, id) => {
  await here(`fit ${file} -k 2 -o out.parquet`);
  const before = await stored(file);
  const after = await stored('out.parquet');
  expect(after.rows).toMatchObject(before.rows);
  const typesOf = ({ schema }) => schema.slice(1, before.schema.length).map(({ name, type }) => [name, type]);
  expect(typesOf(after)).toEqual(typesOf(before));
  for (const name of ['out.csv', 'out.json']) {
    await here(`fit ${file} -k 2 -o ${name}`);
    expect(read(name)).toContain(id);
  }
});
