import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { CompressionType, dateDay, int64, setCompressionCodec, tableFromArrays, tableToIPC } from '@uwdata/flechette';
import fc from 'fast-check';
import { parquetMetadata, parquetReadObjects } from 'hyparquet';
import { parquetWriteBuffer } from 'hyparquet-writer';
import lz4 from 'lz4js';
import { describe, expect, test } from 'vitest';
import { fcm } from '../../src/index.js';
import { readTable, writeLabels } from '../../src/io/index.js';
import { npy, readAll } from '../support/files.js';
import { scratch } from '../support/shell.js';

const { folder, write, read } = scratch();
const load = (contents, options) => {
  write('table', contents);
  return readAll(join(folder, 'table'), options);
};

const columnsOf = (records) => ({
  a: records.map(({ a }) => a),
  b: records.map(({ b }) => BigInt(b)),
  text: records.map(({ b }) => `w${b % 3}`),
  when: records.map((_, at) => new Date(864e5 * at)),
});
const parquet = (records, options) => {
  const types = { a: 'DOUBLE', b: 'INT64', text: 'STRING', when: 'TIMESTAMP' };
  const columnData = Object.entries(columnsOf(records)).map(([name, data]) => ({ name, data, type: types[name] }));
  return new Uint8Array(parquetWriteBuffer({ columnData, rowGroupSize: 7, ...options }));
};
const arrow = (records, options) => {
  setCompressionCodec(CompressionType.LZ4_FRAME, { encode: (bytes) => Uint8Array.from(lz4.compress(bytes)) });
  const { a, ...others } = columnsOf(records);
  const table = tableFromArrays(
    { a, ...others },
    { types: { a: { typeId: 3, precision: 2, values: Float64Array }, b: int64(), when: dateDay() }, maxBatchRows: 50 },
  );
  return tableToIPC(table, options);
};

const SAVERS = [
  ['Parquet', (records) => parquet(records)],
  ['Parquet with gzipped pages', (records) => parquet(records, { codec: 'GZIP', compressors: { GZIP: gzipSync } })],
  ['an Arrow file', (records) => arrow(records, { format: 'file' })],
  ['an Arrow file with LZ4', (records) => arrow(records, { format: 'file', codec: CompressionType.LZ4_FRAME })],
  ['an Arrow stream', (records) => arrow(records, { format: 'stream' })],
];
const sample = Array.from({ length: 120 }, (_, at) => ({ a: at === 5 ? null : (at % 4) / 8, b: at % 7 }));

describe.each(SAVERS)('%s', (_, save) => {
  test('gives back any table, without its text and dates', () => {
    const a = fc.option(fc.double({ noNaN: true, noDefaultInfinity: true }), { freq: 20 });
    const tables = fc
      .array(fc.record({ a, b: fc.maxSafeInteger() }), { maxLength: 130 })
      .map((records) => [...sample.slice(0, 4), ...records]);
    return fc.assert(
      fc.asyncProperty(fc.oneof(fc.constant(sample), tables), async (records) => {
        const table = await load(save(records), { truth: 'text' });
        expect(table.rows).toEqual(records.map(({ a, b }) => [a ?? Number.NaN, b]));
        expect([table.truth, table.notices]).toEqual([
          columnsOf(records).text,
          expect.stringMatching(/"when" \(dates\)/),
        ]);
      }),
      { seed: 1, numRuns: 10 },
    );
  });

  test('is refused when it is cut short', async () => {
    const whole = save(sample);
    for (const kept of [20, whole.length >> 1, whole.length - 11]) {
      await expect(load(whole.subarray(0, kept | 1))).rejects.toMatchObject({
        name: 'InputError',
        code: 'damaged-file',
      });
    }
  });

  // These formats have no checksums, so a changed value cannot be noticed.
  test('gives a table or an InputError when a byte is changed', () => {
    const whole = save(sample);
    return fc.assert(
      fc.asyncProperty(fc.nat(whole.length - 1), fc.nat(255), async (at, byte) => {
        const outcome = await load(whole.with(at, byte)).then(
          () => 'InputError',
          (error) => error.name,
        );
        expect(outcome).toBe('InputError');
      }),
      { seed: 1, numRuns: 15 },
    );
  });
});

test('a damaged length that makes a decoder loop ends in an error', async () => {
  const data = Array.from({ length: 200 }, (_, at) => (at % 9 ? at / 8 : null));
  const whole = new Uint8Array(parquetWriteBuffer({ columnData: [{ name: 'a', data, type: 'DOUBLE' }] }));
  await expect(load(whole.with(17, 255))).rejects.toMatchObject({ code: 'damaged-file' });
});

describe('.npy', () => {
  test('gives back any array, of either order and any common type', () => {
    const tables = fc
      .integer({ min: 1, max: 5 })
      .chain((length) => fc.array(fc.array(fc.nat(127), { minLength: length, maxLength: length }), { minLength: 1 }));
    const types = fc.constantFrom(
      '<f4',
      '<f8',
      '>f4',
      '>f8',
      '|i1',
      '|u1',
      '<i2',
      '>u2',
      '<i4',
      '<u4',
      '<i8',
      '>i8',
      '<u8',
    );
    return fc.assert(
      fc.asyncProperty(tables, types, fc.boolean(), fc.boolean(), async (table, type, fortran, zipped) => {
        const rows = table.map((row) => row.map((value) => ({ f: value / 4 - 9, i: -value + 0, u: value })[type[1]]));
        const file = npy(rows, type, fortran);
        expect((await load(zipped ? gzipSync(file) : file)).rows).toEqual(rows);
      }),
      { seed: 1, numRuns: 100 },
    );
  });

  test('takes half floats, a single column, and column order across batches', async () => {
    expect((await load(npy([[0x3c00, 0xc100, 0x0001, 0x7e00]], '<f2', false, '4,'))).rows).toEqual([
      [1],
      [-2.5],
      [2 ** -24],
      [Number.NaN],
    ]);
    const rows = Array.from({ length: 20000 }, (_, row) => Array.from({ length: 30 }, (_, col) => row + col / 32));
    expect((await load(npy(rows, '<f4', true))).rows).toEqual(rows);
  });

  test.each([
    [npy([[1, 2]], '<f8').subarray(0, -1), /cut short/],
    [npy([[1, 2]], '<f8').subarray(0, 40), /cut short/],
    [npy([[1, 2]], '<f8', false, '99999999999, 2'), /cut short/],
    [npy([[1, 2]], '<f8', false, '1, 1, 2'), /Reshape/],
    [npy([[1, 2]], '<c16'), /type c16/],
  ])('refuses what it cannot read (%#)', (contents, message) => expect(load(contents)).rejects.toThrow(message));
});

describe('writeLabels', () => {
  const label = async (contents, name) => {
    write('input', contents);
    const data = await readTable(join(folder, 'input'));
    const model = await fcm(data, { clusters: 2, missing: 'skip' });
    await writeLabels(join(folder, name), data, model);
    await expect(writeLabels(join(folder, 'input'), data, model)).rejects.toThrow(/already uses/);
    return model;
  };
  const fileOf = (name) => new Uint8Array(readFileSync(join(folder, name))).buffer;

  test('writes Parquet that keeps the types of its input', async () => {
    const { labels } = await label(parquet(sample), 'out.parquet');
    const { a, b, text, when } = columnsOf(sample);
    const rows = await parquetReadObjects({ file: fileOf('out.parquet') });
    expect(rows).toMatchObject(
      sample.map((_, at) => ({ a: a[at], b: b[at], text: text[at], when: when[at], cluster: BigInt(labels[at]) })),
    );
    expect([rows[5].membership_0, rows[6].membership_0 + rows[6].membership_1]).toEqual([null, expect.closeTo(1, 6)]);
  });

  test('writes a long table in several row groups', async () => {
    const { labels } = await label(
      `x\n${Array.from({ length: 600000 }, (_, at) => (at * at) % 101).join('\n')}`,
      'long.parquet',
    );
    expect(parquetMetadata(fileOf('long.parquet')).row_groups.length).toBeGreaterThan(1);
    const { rows } = await readAll(join(folder, 'long.parquet'), { features: ['x', 'cluster'] });
    expect(rows.filter(([x, cluster], at) => x === (at * at) % 101 && cluster === labels[at])).toHaveLength(600000);
  });

  test('writes CSV in which no text is a formula, and negative numbers are numbers', async () => {
    const notes = ['=1+1', '+x', '-x', '@x', ' =x', '\t=x', '-2+3', '-1.5e3', '-'];
    await label(JSON.stringify(notes.map((note, at) => ({ '=x': -at, note }))), 'out.tsv');
    const written = read('out.tsv')
      .split('\n')
      .map((line) => line.replace(/(\t[^\t]*){3}$/, ''));
    expect(written.slice(0, 4)).toEqual(["'=x\tnote", "0\t'=1+1", "-1\t'+x", "-2\t'-x"]);
    expect(written.slice(4, 10)).toEqual(["-3\t'@x", "-4\t' =x", `-5\t"'\t=x"`, "-6\t'-2+3", '-7\t-1.5e3', '-8\t-']);
  });

  test('writes decimal commas as points, so that the file can be read again', async () => {
    await label('a;b\n-1,5;x\n2,25;y\n', 'points.csv');
    expect((await readAll(join(folder, 'points.csv'), { features: ['a'] })).rows).toEqual([[-1.5], [2.25]]);
  });
});
