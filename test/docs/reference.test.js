import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { DEVICE_ERRORS, INPUT_ERRORS, WARNINGS } from '../../src/codes.js';
import { PAGES, readPage } from '../support/docs.js';
import { ROOT, scratch } from '../support/shell.js';

const { run } = scratch();

test('the reference is as "npm run reference" makes it', () => {
  const { stdout } = run(process.execPath, ['--import', 'tsx', 'scripts/reference.ts'], { cwd: ROOT });
  expect(readPage('docs/reference.md')).toBe(stdout);
});

test.each([
  [
    'warning',
    WARNINGS,
    /(?:\bwarning|clusterWarning|\.warn)\(\s*'([\w-]+)'|code: '(?!worker-failed|internal|cancelled)([\w-]+)'/g,
  ],
  ['InputError', INPUT_ERRORS, /(?:InputError|cellError|refusal)\(\s*'([\w-]+)'/g],
  ['DeviceError', DEVICE_ERRORS, /DeviceError\(\s*'([\w-]+)'|'(redis-\w+)'/g],
])('the codes of a %s are those of the source', (_, listed, pattern) => {
  const source = readdirSync(join(ROOT, 'src'), { recursive: true })
    .filter((file) => file.endsWith('.ts') && file !== 'codes.ts')
    .map((file) => readFileSync(join(ROOT, 'src', file), 'utf8'))
    .join('');
  const made = [...source.matchAll(pattern)].map(([, first, second]) => first ?? second);
  expect(made.filter((code) => !(code in listed))).toEqual([]);
  expect(Object.keys(listed).filter((code) => !source.includes(`'${code}'`))).toEqual([]);
});

test.each(PAGES)('the links of %s lead somewhere', (page) => {
  const anchorsOf = (text) =>
    text.match(/^#+ .*/gm).map((line) =>
      line
        .replace(/^#+ |[^\w -]/g, '')
        .toLowerCase()
        .replaceAll(' ', '-'),
    );
  const broken = [...readPage(page).matchAll(/\]\((?!http)([^)#]*)#?([^)]*)\)/g)].filter(([, file, anchor]) => {
    const target = readPage(file ? join(page, '..', file) : page);
    return anchor && !anchorsOf(target).includes(anchor);
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});
