import { describe, expect, test } from 'vitest';
import { ADAPTERS, on } from '../../support/devices.js';
import { passFaults, SHELL_PASSES } from '../../support/shell-passes.js';

describe.each(SHELL_PASSES)('a pass with $title', (pass) => {
  test.each(['simd', ...ADAPTERS])('on %s', async (target) => {
    expect(await passFaults(pass, await on(target))).toEqual([]);
  });
});
