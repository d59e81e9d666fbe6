import { expect } from 'vitest';

/** Matches an `InputError` by its message, and by its code if one is given. */
export const refusal = (message, code = expect.any(String)) =>
  expect.objectContaining({ name: 'InputError', code, message: expect.stringMatching(message) });
