// The option `text`, from a program and from the command line.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { tfIdf, vocabularyOf, WordCounter } from '../../src/data/text/tf-idf.js';
import { wordSplitter } from '../../src/data/text/words.js';
import { agreement, assess, fcm, fit, kmeans, loadData, loadModel } from '../../src/index.js';
import { createRandom } from '../../src/math/random.js';
import { createReport, describe } from '../../src/report/index.js';
import { withFixtures } from '../support/commands.js';
import { codesOf } from '../support/data.js';
import { refusal } from '../support/errors.js';

const TOPICS = {
  English: [
    ' ',
    'rain wind cloud storm snow',
    'goal match team coach league',
    'bread soup onion butter oven',
    'the a of',
  ],
  Chinese: ['', '天气 下雨 台风 气温 晴天', '足球 比赛 球队 教练 冠军', '米饭 面条 饺子 厨房 蔬菜', '我们 今天 非常'],
};

function documentsIn(language, count = 90) {
  const [space, ...lists] = TOPICS[language];
  const random = createRandom(count);
  const draw = (list) => list.split(' ')[Math.floor(random() * list.split(' ').length)];
  return Array.from({ length: count }, (_, row) => ({
    length: row,
    note: Array.from({ length: 9 }, (_, at) => draw(lists[at % 3 ? row % 3 : 3])).join(space),
    topic: `t${row % 3}`,
  }));
}

const documents = documentsIn('English');

test('words are in lower case, and numbers and marks are none', () => {
  expect(wordSplitter()('It’s 2 ＣＡＲＤＳ, (e-mail)! 42nd')).toEqual(["it's", 'cards', 'e', 'mail', '42nd']);
});

test('a row has the TF-IDF of the words that two documents share, and the length 1', () => {
  const counter = new WordCounter();
  for (const words of [['a', 'b', 'b', 'once'], ['a', 'b'], ['a']]) counter.add(words);
  const vocabulary = vocabularyOf(counter.finish(), 10);
  expect(vocabulary.words).toEqual(['a', 'b']);
  const b = (1 + Math.LN2) * (1 + Math.log(4 / 3));
  expect([...tfIdf(counter.finish(), vocabulary).data.slice(0, 2)]).toEqual(
    [1, b].map((value) => expect.closeTo(value / Math.hypot(1, b), 12)),
  );
});

test.each(Object.keys(TOPICS))(
  'topics in %s are found, named by their words, and found in new text',
  async (language) => {
    const rows = documentsIn(language);
    const model = await fcm(rows, { text: 'note', clusters: 'auto' });
    expect(
      agreement(
        model,
        rows.map(({ topic }) => topic),
      ).ari,
    ).toBe(1);
    expect([model.params.metric, model.warnings]).toEqual(['cosine', []]);
    const { clusters } = await describe(model, rows);
    expect(clusters[model.labels[0]].words.toSorted()).toEqual(TOPICS[language][1].split(' ').sort());
    const unseen = [...documentsIn(language, 3).map(({ note }) => ({ note })), { note: 'zebra' }, { note: null }];
    const { labels } = await loadModel(JSON.parse(JSON.stringify(model))).predict(unseen);
    expect([...labels]).toEqual([...model.labels.slice(0, 3), -1, -1]);
  },
);

test.each(['kmeans', 'entropy-fcm', 'kmedoids', 'kernel-kmeans'])(
  '%s skips a document without a word, and says so',
  async (name) => {
    const model = await fit(name, [{ note: '…' }, ...documents], { text: 'note' });
    expect([model.labels[0], codesOf(model)]).toEqual([-1, ['skipped-rows']]);
    expect(model.sizes).toEqual([30, 30, 30]);
  },
);

test('a model starts a fit of other documents, is stable, and has a report that shows text as text', async () => {
  const model = await kmeans(documents, { text: 'note' });
  const later = await kmeans(documentsIn('English', 12), { init: model });
  expect([later.features, later.labels]).toEqual([model.features, model.labels.slice(0, 12)]);
  expect(Math.min(...(await assess(model, documents, { repeats: 3 })).stability)).toBeGreaterThan(0.9);
  const marked = documents.map(({ note }) => ({ note: `<img> ${note}` }));
  expect(await createReport(model, marked)).not.toContain('<img>');
});

test('a large vocabulary is kept whole, and cut with a warning only where rows must be dense', async () => {
  const rows = Array.from({ length: 20 }, (_, row) => ({
    note: Array.from({ length: 500 }, (_, at) => `w${at}x${row >> 1}`).join(' '),
  }));
  const whole = await kmeans(rows, { text: 'note', clusters: 10 });
  expect([whole.features.length, whole.sizes, whole.warnings]).toEqual([5000, Array(10).fill(2), []]);
  expect([...(await whole.predict([{ note: 'w499x3' }, { note: 'zebra' }])).labels]).toEqual([whole.labels[6], -1]);
  expect((await describe(whole, rows)).clusters[whole.labels[6]].words[0]).toMatch(/x3$/);
  const model = await fit('kmedoids', rows, { text: 'note', clusters: 2 });
  expect([model.features.length, codesOf(model)]).toEqual([4096, expect.arrayContaining(['rare-words'])]);
});

test.each([
  [documents, { text: 'notes' }, /"notes".*"note"/],
  [documents, { text: 'length' }, /No word is in two documents/],
  [documents, { text: 'note', encode: true }, /text does not go with encode/],
  [[[1], [2], [3]], { text: 'note' }, /these rows have no names/],
])('%# is refused', async (rows, options, message) => {
  await expect(fcm(rows, options)).rejects.toEqual(refusal(message));
});

test('loaded rows have no text', async () => {
  const loaded = await loadData([{ a: 1 }, { a: 2 }, { a: 4 }]);
  await expect(fcm(loaded, { text: 'note' })).rejects.toEqual(refusal(/./));
  await loaded.close();
});

test('the command takes a file to topics, and predicts another', async () => {
  const { here, result, write, path } = withFixtures();
  write('notes.csv', ['length,note,topic', ...documents.map((row) => Object.values(row).join())].join('\n'));
  const { stdout, stderr } = await here(
    'fit notes.csv --text note --truth topic --order center --model m.json -o out.csv --report r.html',
  );
  expect([stdout, stderr]).toEqual([expect.stringMatching(/words: .*storm[\s\S]*ARI 1.000/), '']);
  const written = readFileSync(path('out.csv'), 'utf8').split('\n');
  expect(written[0]).toMatch(/^length,note,topic,cluster,membership_0/);
  write('new.jsonl', '{"note": "Snow and RAIN!"}\n{"note": "zebra"}\n');
  expect((await result('predict m.json new.jsonl')).labels).toEqual([Number(written[1].split(',')[3]), -1]);
  expect((await result('fit notes.csv --init m.json')).changes.rows).toBe(0);
});

test.each([
  ['a header', (note) => note, ['note'], 'note'],
  ['commas that no quotes guard', (note) => note.replace(' ', ', '), ['Note'], 'Note'],
  ['quotes', (note) => `"${note.replace(' ', '; ')}"`, ['"note"'], 'note'],
  ['a title', (note) => note, ['Notes of May', 'note'], 'note'],
  ['no header', (note, row) => (row % 4 ? note : note.replace(' ', ', ')), [], 'column_1 --no-header'],
])('a file of documents alone, with %s, is one column', async (_, line, header, column) => {
  const { result, write } = withFixtures();
  write('notes.txt', [...header, ...documents.map(({ note }, row) => line(note, row))].join('\n'));
  const { features, sizes } = await result(`fit notes.txt --text ${column} --model m.json`);
  expect([features.length, sizes]).toEqual([18, [30, 30, 30]]);
  expect((await result(`predict m.json notes.txt${header.length > 0 ? '' : ' --no-header'}`)).sizes).toEqual(sizes);
});
