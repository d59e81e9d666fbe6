import { expect, test } from 'vitest';
import { cliMessage } from '../../src/cli/output/wording.js';
import { optionError, toPortable, warning } from '../../src/errors.js';
import { phrase, setting, theOption } from '../../src/phrase.js';

test.each([
  [theOption('skipRows'), 'the option skipRows', '--skip-rows'],
  [setting('missing', 'skip'), "missing: 'skip'", '--missing skip'],
  [setting('delimiter', ';'), "delimiter: ';'", '--delimiter ";"'],
  [setting('header', true), 'header: true', '--header'],
  [setting('header', false), 'header: false', '--no-header'],
])('an option is a flag on the command line (%#)', (mention, inLibrary, asFlag) => {
  const local = warning('layout', phrase`Pass ${mention}.`);
  const { code, parts, details } = JSON.parse(JSON.stringify(toPortable(local)));
  expect(local.message).toBe(`Pass ${inLibrary}.`);
  expect([cliMessage(local), cliMessage(warning(code, parts, details))]).toEqual([
    `Pass ${asFlag}.`,
    `Pass ${asFlag}.`,
  ]);
});

test("a user's text that reads like an option stays as it is", () => {
  const error = optionError('features', 'the option x', 'has "the option x".');
  expect(cliMessage(error)).toBe('--features has "the option x".');
  expect(cliMessage(new Error('The option y is odd.'))).toBe('The option y is odd.');
});
