import { describe, expect, test } from 'vitest';
import { FIRST_ADAPTER, on } from '../../support/devices.js';
import { passFaults, SHELL_PASSES } from '../../support/shell-passes.js';

// The browser's tests run the shells on the last adapter.
describe.each(SHELL_PASSES)('a pass with $title', (pass) => {
  test.each(['simd', ...FIRST_ADAPTER])('on %s', async (target) => {
    expect(await passFaults(pass, await on(target))).toEqual([]);
  });
});
