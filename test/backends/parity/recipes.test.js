// Each distinct recipe and update beside the reference. The back ends share a file, and so the reference's answers.

import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fit } from '../../../src/index.js';
import { EVERY_KIND, named } from '../../support/cases.js';
import { blobs, codesOf } from '../../support/data.js';
import { ADAPTERS, on } from '../../support/devices.js';
import { DISTINCT } from '../../support/distinct.js';
import { CORNERS, expectParity, movingSuite, NARROW, paritySuite, shapesOf } from '../../support/parity.js';
import { ROOT } from '../../support/shell.js';

// How rows reach a back end depends on the kind of sweep, and not on the rule.
const MOVED = [
  ...EVERY_KIND,
  ...named('sequential', 'kernel-fcm kernel=linear landmarks=8', 'one-class-pcm', 'cdibm', 'spc'),
];

for (const target of ['simd', ADAPTERS[0]]) {
  paritySuite(target, DISTINCT, shapesOf);
  movingSuite(target, MOVED);
  test.each(CORNERS)(`$which.name agrees on ${target} where $title`, async ({ which, options }) => {
    await expectParity(which, NARROW, await on(target), options);
  });
}

test.each(DISTINCT)('$title says that its updates ran on the host only if its tags say so', async (which) => {
  const data = which.adapt(blobs(...NARROW, { noise: 0.4 }).data);
  const options = { ...which.options, init: data.slice(0, NARROW[2]), maxIterations: 1, ...(await on(ADAPTERS[0])) };
  const codes = codesOf(await fit(which.name, data, options));
  expect(codes.includes('cpu-updates')).toBe(which.rowByRow || which.tags.updatesOnHost);
});

test('the cases leave out no update and no rule, but for the rule of shells, which has its own file', () => {
  const names = ['update', 'membership'].flatMap((folder) => readdirSync(join(ROOT, 'shaders', folder)));
  expect(names.filter((file) => !DISTINCT.some(({ parts }) => parts.includes(file.replace('.wgsl', ''))))).toEqual([
    'banded.wgsl',
  ]);
});
