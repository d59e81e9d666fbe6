// Each distinct recipe and update beside the reference. The back ends share a file, and so the reference's answers.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { EVERY_KIND } from '../../support/cases.js';
import { ADAPTERS } from '../../support/devices.js';
import { DISTINCT } from '../../support/distinct.js';
import { NARROW, otherShapes, paritySuite } from '../../support/parity.js';
import { ROOT } from '../../support/shell.js';

for (const target of ['simd', ADAPTERS[0]])
  paritySuite(target, DISTINCT, (which) => [NARROW, ...(which.hasNewRecipe ? otherShapes(which) : [])]);

// This adapter is slow to compile. The browser's tests run every distinct case on it, at the narrow shape.
paritySuite(ADAPTERS.at(-1), EVERY_KIND, otherShapes);

test('the cases leave out no update and no rule, but for the rule of shells, which has its own file', () => {
  const names = ['update', 'membership'].flatMap((folder) => readdirSync(join(ROOT, 'shaders', folder)));
  expect(names.filter((file) => !DISTINCT.some(({ parts }) => parts.includes(file.replace('.wgsl', ''))))).toEqual([
    'banded.wgsl',
  ]);
});
