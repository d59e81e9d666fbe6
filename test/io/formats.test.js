// Files as other programs save them.
import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { tableFromArrays, tableToIPC } from '@uwdata/flechette';
import { Uint8ArrayReader, Uint8ArrayWriter, ZipReader, ZipWriter } from '@zip.js/zip.js';
import fc from 'fast-check';
import { parquetReadObjects } from 'hyparquet';
import { snappyCompress } from 'hyparquet-writer/src/snappy.js';
import { describe, expect, test } from 'vitest';
import { createStream, fcm } from '../../src/index.js';
import { unsnap } from '../../src/io/formats/compression/snappy.js';
import { refusal } from '../support/errors.js';
import { caseFile, readAll, savedBy } from '../support/files.js';
import { scratch } from '../support/shell.js';

const { folder, write, read, softmeans } = scratch();
const load = (name, contents, options) => {
  write(name, contents);
  return readAll(join(folder, name), options);
};
const lines = (rows, between = ',') => rows.map((row) => `${[row].flat().join(between)}\n`).join('');

/** The table in fixtures/saved-by. */
const ROWS = Array.from({ length: 40 }, (_, r) => [1, 2, 3, 4].map((c) => (r % 2) * 8 + ((r * c) % 7) / 8));
const ABCD = ['a', 'b', 'c', 'd'];
const ELEMENTS = [0, 1, 2, 3].map((at) => `embedding[${at}]`);

test.each([
  ...['polars-lz4.arrow', 'polars-zstd.arrow', 'pyarrow-lz4.feather', 'checksums.parquet'].map((name) => [name, ABCD]),
  ...['pandas-split.json', 'pandas-index.json', 'pandas-table.json'].map((name) => [name, ABCD]),
  ...['pandas.xlsx', 'two-sheets.xlsx'].map((name) => [name, ABCD]),
  ...['fixed-lists.arrow', 'fixed-lists.parquet', 'lists-v2.parquet'].map((name) => [name, ELEMENTS]),
  ['two-arrays.npz', [1, 2, 3, 4].map((at) => `column_${at}`)],
])('%s gives its table, also gzipped under another name and past the memory limit', async (name, features) => {
  expect(await readAll(savedBy(name))).toMatchObject({ rows: ROWS, features });
  const packed = gzipSync(readFileSync(savedBy(name)));
  expect(await load('UNNAMED', packed, { memoryLimit: '64KB' })).toMatchObject({ rows: ROWS, features });
});

test.each([
  [
    'a.arff',
    `% note\n@RELATION x\n${ABCD.map((name) => `@Attribute '${name}' REAL\n`).join('')}@attribute k {1,2}\n@DATA\n${lines(ROWS.map((row) => [...row, 1]))}`,
  ],
  [
    'sparse.arff',
    `@relation x\n${ABCD.map((name) => `@attribute ${name} numeric\n`).join('')}@data\n${lines(ROWS.map((row) => `{${row.flatMap((value, at) => (value ? `${at} ${value}` : []))}}`))}`,
  ],
  ['savetxt.csv', `# by a script\n# a,b,c,d\n${lines(ROWS)}# the end\n`],
  [
    'savetxt.txt',
    `# a b c d\n${lines(
      ROWS.map((row) => row.map((value) => value.toExponential(18))),
      ' ',
    )}`,
  ],
])('%s gives its table', async (name, contents) => {
  expect(await load(name, contents)).toMatchObject({ rows: ROWS, features: ABCD });
});

test('a header of years may stand under the names of its groups, and a vector may hold its numbers as text', async () => {
  const grouped = await load('grouped.csv', `Place,Year,,,\n${readFileSync(caseFile('header-years.csv'), 'utf8')}`);
  expect([grouped.rows.length, grouped.features]).toEqual([4, ['2000', '2005', '2010', '2015']]);
  expect((await load('texts.json', JSON.stringify(ROWS.map((row) => ({ v: row.map(String) }))))).rows).toEqual(ROWS);
});

describe('Arrow', () => {
  test('with block checksums, an offset zstd view, or its schema in the footer, is read right', async () => {
    const column = async (name, col) => (await readAll(caseFile(name))).rows.map((row) => row[col]);
    expect(await column('lz4-block-checksums.arrow', 0)).toEqual([1, 2, 3, 90, 91, 92]);
    expect(await column('lz4-block-checksums.arrow', 1)).toEqual([2, 3, 4, 70, 71, 72]);
    expect(await column('zstd-float64.arrows', 1)).toEqual(
      Array.from({ length: 200 }, (_, i) => (i % 2) * 8 + (i % 5) / 4),
    );
    expect(await column('schema-in-footer.arrow', 0)).toEqual([1, 1.1, 1.2, 9, 9.1, 9.2]);
  });

  test('is refused if it says that it is big-endian', async () => {
    const stream = Buffer.from(tableToIPC(tableFromArrays({ x: Float64Array.of(1, 2) }), { format: 'stream' }));
    const field = (table, slot) => stream.readUInt16LE(table - stream.readInt32LE(table) + 4 + 2 * slot);
    const message = 8 + stream.readUInt32LE(8);
    const schema = message + field(message, 2) + stream.readUInt32LE(message + field(message, 2));
    // The writer leaves the default out, so the field is pointed at a 1 that is there anyway: the number of columns.
    const fields = schema + field(schema, 1) + stream.readUInt32LE(schema + field(schema, 1));
    stream.writeUInt16LE(fields - schema, schema - stream.readInt32LE(schema) + 4);
    await expect(load('big.arrows', stream)).rejects.toEqual(refusal(/big-endian/));
  });
});

test.each([
  ['polars-lz4.arrow', (bytes) => bytes.indexOf(Buffer.from([0x04, 0x22, 0x4d, 0x18])) + 16],
  ['checksums.parquet', () => 150],
  ['two-arrays.npz', (bytes) => bytes.indexOf('rows.npy') + 100],
])('a changed value in %s fails its checksum', async (name, placeIn) => {
  const bytes = readFileSync(savedBy(name));
  bytes[placeIn(bytes)] ^= 1;
  await expect(load(name, bytes)).rejects.toMatchObject({ code: 'damaged-file' });
});

test('Snappy gives back any bytes, and refuses those that are cut short', () => {
  const pieces = fc.array(fc.tuple(fc.uint8Array({ maxLength: 400, size: 'max' }), fc.nat(4)));
  fc.assert(
    fc.property(pieces, (own) => {
      const plain = new Uint8Array(
        Buffer.concat([Buffer.of(1), ...own.flatMap(([bytes, times]) => Array(times).fill(bytes))]),
      );
      const packed = snappyCompress(plain);
      expect(unsnap(packed, new Uint8Array(plain.length))).toEqual(plain);
      expect(() => unsnap(packed.subarray(0, -1), new Uint8Array(plain.length))).toThrow(/Snappy/);
    }),
    { seed: 1, numRuns: 50 },
  );
});

test.each([
  ['words-glove.txt', 30, 4],
  ['words.vec', 30, 4],
  ['savetxt-header.txt', 30, ABCD],
  ['small.arff', 4, ['a', 'b']],
  ['one-array.npz', 30, 4],
  ['pandas-columns.json', 30, ABCD],
  ['header-years.csv', 4, ['2000', '2005', '2010', '2015']],
  ['header-0-1.csv', 30, ['0', '1']],
  ['index-twice.csv', 30, ABCD, /"Unnamed: 0" \(IDs\)/],
  ['epoch-dates.json', 30, ABCD, /"created_at" \(dates\)/],
  ['genes-numeric-id.csv', 240, 7, /"ENTREZID" \(IDs\)/],
  ...['parquet', 'jsonl', 'csv'].map((kind) => [`vectors.${kind}`, 30, ELEMENTS, /vector column "embedding"/]),
])('%s has its rows and features', async (name, rows, features, notice = /^/) => {
  const table = await readAll(caseFile(name));
  expect([table.rows.length, Array.isArray(features) ? table.features : table.features.length]).toEqual([
    rows,
    features,
  ]);
  expect(table.notices).toMatch(notice);
});

test('a file, records, an Arrow table and a stream leave out the same columns', async () => {
  const records = ROWS.map(([x, y], at) => ({
    rownames: at + 1,
    id: 70 - at,
    x,
    y,
    created_at: 1.7e12 + 1e7 * at,
    count: at % 5,
  }));
  const columns = Object.fromEntries(Object.keys(records[0]).map((name) => [name, records.map((own) => own[name])]));
  const stream = createStream();
  stream.push(records);
  const found = [
    await load('records.csv', lines([Object.keys(columns), ...records.map(Object.values)])),
    await fcm(records),
    await fcm(tableFromArrays(columns)),
    stream.snapshot(),
  ];
  expect(found.map(({ features }) => features)).toEqual(Array(4).fill(['x', 'y', 'count']));
});

describe('a vector column', () => {
  test('is read from records, and from lists as programs print them', async () => {
    const model = await fcm(
      ROWS.map((embedding, tokens) => ({ tokens, embedding })),
      { clusters: 2 },
    );
    expect(model).toMatchObject({ features: ELEMENTS, centers: (await fcm(ROWS, { clusters: 2 })).centers });
    expect((await model.predict([{ embedding: Float32Array.from(ROWS[1]) }])).labels[0]).toBe(model.labels[1]);
    for (const print of [(row) => `"[${row.join(', ')}]"`, (row) => `[${row.join('  ')}]`, (row) => `"{${row}}"`])
      expect(
        (await load('lists.csv', lines(['name,embedding', ...ROWS.map((row) => `w,${print(row)}`)]))).rows,
      ).toEqual(ROWS);
  });

  test('has gaps where it has nulls, and names the row of a vector of another length', async () => {
    const { rows } = await readAll(savedBy('lists-with-gaps.parquet'));
    expect(rows).toEqual(ROWS.with(3, Array(4).fill(Number.NaN)).with(5, ROWS[5].with(1, Number.NaN)));
    await expect(readAll(savedBy('lists-ragged.parquet'))).rejects.toEqual(refusal(/^Row 31 .* 3 values instead of 4/));
    await expect(fcm(ROWS.with(7, [1, 2]).map((v) => ({ v })))).rejects.toMatchObject({ code: 'bad-vector', row: 7 });
  });

  test.each(['vectors.parquet', 'vectors.csv'])('of %s stays a list in the output', async (name) => {
    const { rows } = await readAll(caseFile(name));
    for (const out of ['list.parquet', 'list.jsonl', 'list.csv']) {
      expect(softmeans(`fit ${caseFile(name)} --out ${out}`).status).toBe(0);
      expect((await readAll(join(folder, out))).rows.flat()).toEqual(
        rows.flat().map((value) => expect.closeTo(value, 6)),
      );
    }
    const [first] = await parquetReadObjects({
      file: new Uint8Array(readFileSync(join(folder, 'list.parquet'))).buffer,
    });
    expect([first.embedding.length, JSON.parse(read('list.jsonl').split('\n')[0]).embedding.length]).toEqual([4, 4]);
  });
});

describe('a workbook', () => {
  test('gives the sheet that is named or counted, with an error cell as a gap', async () => {
    const other = [
      [1.5, 2],
      [3, Number.NaN],
      [5, 6],
    ];
    expect((await readAll(savedBy('two-sheets.xlsx'))).notices).toMatch(/sheets "Sheet", "Other"/);
    for (const sheet of ['other', 2])
      expect((await readAll(savedBy('two-sheets.xlsx'), { sheet })).rows).toEqual(other);
    await expect(readAll(savedBy('two-sheets.xlsx'), { sheet: 'Third' })).rejects.toEqual(refusal(/"Other"/));
  });

  async function withSheet(change) {
    const writer = new ZipWriter(new Uint8ArrayWriter(), { useWebWorkers: false });
    const reader = new ZipReader(new Uint8ArrayReader(new Uint8Array(readFileSync(savedBy('two-sheets.xlsx')))), {
      useWebWorkers: false,
    });
    for (const entry of await reader.getEntries()) {
      const bytes = Buffer.from(await entry.getData(new Uint8ArrayWriter()));
      await writer.add(
        entry.filename,
        new Uint8ArrayReader(new Uint8Array(entry.filename.endsWith('sheet1.xml') ? change(bytes) : bytes)),
      );
    }
    return writer.close();
  }

  test('is judged by its cells, and not by the extent that it claims', async () => {
    const claiming = await withSheet((xml) =>
      Buffer.from(String(xml).replace(/(<dimension ref=")[^"]*/, '$1A1:XFD1048576')),
    );
    expect((await load('claiming.xlsx', claiming)).rows).toEqual(ROWS);
    const far = await withSheet((xml) =>
      Buffer.from(String(xml).replace('</sheetData>', '<row r="999999"><c r="XFD999999"><v>1</v></c></row>$&')),
    );
    expect(await load('far.xlsx', far)).toMatchObject({
      rows: [...ROWS, ROWS[0].map(() => Number.NaN)],
      notices: expect.stringContaining('(mostly empty)'),
    });
  });

  test('whose first sheet has no numbers names the others', async () => {
    const titled = await withSheet((xml) => Buffer.from(String(xml).replace(/<row r="3".*<\/row>/s, '')));
    await expect(load('titled.xlsx', titled)).rejects.toEqual(refusal(/no rows.*"Other".*option sheet/));
  });

  test('is refused if it unpacks to too much', async () => {
    const bomb = await withSheet((xml) => Buffer.concat([xml, Buffer.alloc(401 * 2 ** 20, ' ')]));
    await expect(load('bomb.xlsx', bomb)).rejects.toMatchObject({ code: 'over-limit' });
  });
});

test('a folder is its parts in the order of their numbers, without markers and hidden files', async () => {
  mkdirSync(join(folder, 'parts'));
  for (let part = 0; part < 20; part++)
    write(`parts/part-${part}.csv`, lines([ABCD, ...ROWS.slice(2 * part, 2 * part + 2)]));
  for (const name of ['_SUCCESS', '.part-0.csv.crc']) write(`parts/${name}`, 'x');
  expect(await readAll(join(folder, 'parts'))).toMatchObject({ rows: ROWS, features: ABCD });
  write('parts/part-20.csv', 'a,b,z\n1,2,3\n');
  await expect(readAll(join(folder, 'parts'))).rejects.toEqual(refusal(/part-20\.csv/));
});

describe('an output', () => {
  test.each(['csv', 'tsv', 'json', 'jsonl', 'parquet', 'csv.gz'])('as .%s can be read back', async (kind) => {
    const { rows, features } = await readAll(caseFile('negative-units.csv'));
    expect(softmeans(`fit ${caseFile('negative-units.csv')} --clusters 2 --out back.${kind}`).status).toBe(0);
    expect((await readAll(join(folder, `back.${kind}`), { features })).rows).toEqual(rows);
    if (kind === 'json') expect(JSON.parse(read('back.json'))).toHaveLength(rows.length);
  });

  test.each(['--out x.xlsx', '--out x.html', '--report x.pdf', '--model x.csv'])(
    '%s is refused before the file is read',
    (flag) => {
      expect(softmeans(`fit absent.csv ${flag}`)).toMatchObject({
        status: 2,
        stderr: expect.stringMatching(/has no \.\w+ form/),
      });
    },
  );
});

test('a JSON record past the limit is refused', async () => {
  await expect(load('long.json', `[{"a": "${'x'.repeat(17 * 2 ** 20)}`)).rejects.toMatchObject({ code: 'over-limit' });
});
