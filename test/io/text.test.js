import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import Papa from 'papaparse';
import { describe, expect, test } from 'vitest';
import { refusal } from '../support/errors.js';
import { readAll } from '../support/files.js';
import { scratch } from '../support/shell.js';

const { folder, write } = scratch();
const load = (contents, options, name = 'table') => {
  write(name, contents);
  return readAll(join(folder, name), options);
};

const rows = Array.from({ length: 40 }, (_, at) => [1000.5 + 37 * at, ((at * 7) % 11) - 5.25, (at * 5) % 9]);
const records = rows.map(([mass, delta, count], at) => ({ mass, delta, count, kind: at % 2 ? 'Süd' : 'Nord' }));
const lines = (cell = String, delimiter = ',') =>
  ['mass', 'delta', 'count', 'kind']
    .join(delimiter)
    .split('\n')
    .concat(
      records.map((record) =>
        Object.values(record)
          .map((value) => (typeof value === 'number' ? cell(value) : value))
          .join(delimiter),
      ),
    );
const clean = lines();
const text = (own) => `${own.join('\n')}\n`;
const csv = text(clean);
const withColumn = (name, value) => text(clean.map((line, at) => `${at ? value(at - 1) : name},${line}`));
const local = (locale) => (value) => value.toLocaleString(locale);

describe('a table as people save it gives the rows of the clean one', () => {
  test.each([
    ['with a byte-order mark and CRLF', `\ufeff${csv.replaceAll('\n', '\r\n')}`],
    ['with old Mac line ends', csv.replaceAll('\n', '\r')],
    ['without a last line end', csv.trim()],
    ['in UTF-16', Buffer.from(`\ufeff${csv}`, 'utf16le')],
    ['in big-endian UTF-16 without a mark', Buffer.from(csv, 'utf16le').swap16()],
    ['in Windows-1252', Buffer.from(csv, 'latin1'), /Windows-1252.*the option encoding/],
    ['gzipped', gzipSync(csv)],
    ['with tabs', text(lines(String, '\t'))],
    ['with bars', text(lines(String, '|'))],
    ['with a space after each comma', text(lines(String, ', '))],
    ['with runs of spaces', text(lines((value) => String(value).padStart(9), '  '))],
    ['with semicolons, decimal commas and thousands points', text(lines(local('de'), ';'))],
    ['with thousands spaces', text(lines(local('fr'), ';'))],
    ['with thousands commas in quotes', text(lines((value) => `"${local('en')(value)}"`))],
    ['with a line that names the separator', `sep=;\n${text(lines(String, ';'))}`],
    ['with a currency, and losses in brackets', text(lines((value) => (value < 0 ? `($${-value})` : `$${value}`)))],
    ['with units and a typographic minus', text(lines((value) => `${value} kg`.replace('-', '−')))],
    ['with exponents', text(lines((value) => value.toExponential()))],
    ['with every cell quoted', csv.replace(/[^,\n]+/g, '"$&"')],
    ['with empty rows', csv.replaceAll('\n', '\n\n,,,\n')],
    ['with a closing delimiter on the rows alone', text(clean.map((line, at) => (at ? `${line},` : line)))],
    ['with titles', `Report\nExported,2024,,\n\n${csv}`, /header is on line 4/],
    ['with a row of units', text(clean.toSpliced(1, 0, 'g,mm,,')), /Line 2 looks like units/],
    ['with totals', `${csv}Total,1,2,\n`, /Line 42 holds totals/],
    ['with an unnamed index', withColumn('', (at) => 3 * at), /"column_1" \(IDs\)/],
    ["with R's row names", text(lines(String, ' ').map((line, at) => (at ? `"${at}" ${line}` : line))), /IDs/],
    ['with IDs', withColumn('customer_id', (at) => 900 + ((at * 7) % 40)), /"customer_id" \(IDs\)/],
    ['with postcodes', withColumn('Zip Code', (at) => 90210 + 17 * at), /"Zip Code" \(postcodes\)/],
    ['with dates', withColumn('when', (at) => `${1 + (at % 28)}.01.2024`), /"when", "kind" \(text\)/],
    ['with serial dates', withColumn('Order Date', (at) => 45000 + at), /"Order Date" \(dates\)/],
    [
      'with a column that is mostly empty',
      withColumn('rare', (at) => (at === 3 ? 1.5 : '')),
      /"rare" \(mostly empty\)/,
    ],
    ['as JSON', JSON.stringify(records, null, 2)],
    ['as JSON Lines', text(records.map((record) => JSON.stringify(record)))],
    ['as JSON with its numbers in quotes', JSON.stringify(records).replace(/:(-?[\d.]+)/g, ':"$1"')],
  ])('%s', async (_, contents, notice = /^Left out: .*"kind" \(text\)/) => {
    const table = await load(contents);
    expect(table).toMatchObject({ rows, features: ['mass', 'delta', 'count'], notices: expect.stringMatching(notice) });
    expect((await load(contents, { truth: 'kind' })).truth).toEqual(records.map(({ kind }) => kind));
  });

  test.each([
    ['with no header', text(clean.slice(1)), /read as data.*header: true/],
    ['with numbers for a header', text(clean.with(0, '0,1,2,3')), /read as the header.*header: false/],
    ['with long cells of many lines', csv.replaceAll('Süd', `"${'a line\r\n'.repeat(9000)}"`), /kind/],
    ['as JSON arrays', JSON.stringify(rows), /^$/],
  ])('%s', async (_, contents, notice) => {
    expect(await load(contents)).toMatchObject({ rows, notices: expect.stringMatching(notice) });
  });
});

test('each mark of a missing value is one, also in the first row', async () => {
  const marks = ['', 'NA', 'N/A', 'NaN', 'null', '?', ' '];
  const table = await load(
    text(clean.map((line, at) => (at > 0 && at <= marks.length ? `${marks[at - 1]},${marks[at - 1]},1,x` : line))),
  );
  expect(table.rows).toEqual(rows.map((row, at) => (at < marks.length ? [Number.NaN, Number.NaN, 1] : row)));
  expect((await load('[{"a":1,"b":NaN},{"a":null,"b":2},{"a":3,"b":4},{"b":5,"a":6}]')).rows.flat()).toEqual([
    1,
    Number.NaN,
    Number.NaN,
    2,
    3,
    4,
    6,
    5,
  ]);
});

test('a feature that merely counts up is kept, and an ID can be asked for', async () => {
  expect((await load(withColumn('x', (at) => at))).features).toContain('x');
  expect(
    (
      await load(
        withColumn('id', (at) => at),
        { features: ['ID'] },
      )
    ).features,
  ).toEqual(['id']);
});

test('a code page can be named, and Windows-1252 has its euro sign', async () => {
  expect((await load(Buffer.from('\xe2\xe5\xf1\n1\n', 'latin1'), { encoding: 'windows-1251' })).features).toEqual([
    'вес',
  ]);
  expect((await load(Buffer.from('in \x80,b\n1,2\n', 'latin1'))).features).toEqual(['in €', 'b']);
});

test.each([
  ['a typo', text(clean.with(30, '1000.5,2.o,1,x')), /Line 31 .*"delta", holds "2.o"/],
  ['a typo in the first row', text(clean.with(1, '1000.5,2.o,1,x')), /Line 2 .*"delta", holds "2.o"/],
  [
    'a typo far into the file',
    text([...clean, ...Array(60000).fill(clean[1]), '0x1F,1,1,x']),
    /Line 60042 .*"mass", holds "0x1F"/,
  ],
  ['one unit among plain numbers', text(clean.with(5, '1 t,2,1,x')), /Line 6 .*"1 t"/],
  [
    'one decimal comma among points',
    text(lines(String, ';').with(5, '1,5;2;1;x')),
    /Line 6 .*"1,5".*the option decimal/,
  ],
  ['marks that could be decimals or thousands', 'a;b\n1,250;1\n2,500;2\n', /"1,250".*decimal: /],
  ['one column of decimal commas', 'a\n1,5\n2,5\n3,5\n', /delimiter: ';'/],
  ['a row cut short', csv.slice(0, -9), /Line 41 .* has 2 cells/],
  ['a gzip file cut short', gzipSync(csv).subarray(0, 100), /cut short or damaged, as gzip/],
  ['JSON cut short', JSON.stringify(records).slice(0, -1), /cut short/],
  [
    'a broken JSON line',
    text(records.map((record) => JSON.stringify(record)).with(7, '{"mass": 1,}')),
    /Line 8 .* not valid JSON/,
  ],
  ['records inside an object', JSON.stringify({ data: records }), /array of records/],
  ['a workbook cut short', 'PK\x03\x04rest', /cut short or damaged/],
  ['something binary', Buffer.from(Array.from({ length: 999 }, (_, at) => (at * 37 + 1) % 251)), /not text/],
  ['a line past the limit', `a,b\n1,${'2'.repeat(17 * 2 ** 20)}`, /a line of over 16777216 characters/],
  ['a quote that never closes', `a,b\n1,2\n3,"${'4,5\n'.repeat(9 * 2 ** 20)}`, /from line 3.*quotes are closed/],
  ['too many columns', text([Array(100001).fill('a'), Array(100001).fill(1)]), /100,001 columns/],
  ['JSON nested too deep', '['.repeat(1e5), /nested over 64 deep/],
  ['a gzip bomb', Buffer.concat(Array(40).fill(gzipSync(Buffer.alloc(2 ** 24, '1\n')))), /over 500 times its size/],
])('%s is refused with its cause', async (_, contents, message) => {
  await expect(load(contents)).rejects.toEqual(refusal(message));
});

describe('any table survives a round trip', () => {
  const number = fc
    .oneof(
      fc.double({ noNaN: true, noDefaultInfinity: true }),
      fc.integer().map((value) => value / 1e4),
      fc.maxSafeInteger(),
    )
    .map((value) => value + 0);
  const word = fc
    .oneof(fc.string({ unit: 'grapheme' }), fc.string({ unit: fc.constantFrom(...',;"\n\t {}[]\\') }))
    .map((own) => `w${own}w`.normalize());
  const tables = fc.array(fc.record({ a: number, b: number, text: word }), { minLength: 1, maxLength: 30 });
  const expectSame = (table, own) =>
    expect([table.rows, table.truth]).toEqual([own.map(({ a, b }) => [a, b]), own.map((record) => record.text)]);

  test.each([
    ['table.csv', (own) => Papa.unparse(own)],
    ['table.tsv.gz', (own) => gzipSync(Papa.unparse(own, { delimiter: '\t' }))],
    ['table.json', (own) => JSON.stringify(own, null, 1)],
    ['table.jsonl', (own) => own.map((record) => JSON.stringify(record)).join('\r\n')],
  ])('through %s, also across the pieces of a long file', async (name, save) => {
    const check = async (own) => {
      expectSame(await load(save(own), { truth: 'text' }, name), own);
    };
    await fc.assert(fc.asyncProperty(tables, check), { seed: 1, numRuns: 60 });
    await check(fc.sample(tables, { seed: 2, numRuns: 4000 }).flat());
  });

  test('through the quick path, with each number rounded as Number rounds it', async () => {
    const digits = fc.stringMatching(/^-?[0-9]{1,19}(\.[0-9]{0,24})?(e-?[0-9]{1,2})?$/);
    const cells = fc.sample(fc.tuple(digits, digits), { seed: 3, numRuns: 20000 });
    expect((await load(text(['a,b', ...cells]))).rows).toEqual(cells.map((row) => row.map(Number)));
  });
});
