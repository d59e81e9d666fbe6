#!/usr/bin/env node
import { type Command, CommanderError } from 'commander';
import { InputError } from '../errors.js';
import { printable, withoutPasswords } from './output/format.js';
import { cliMessage } from './output/wording.js';
import { createProgram } from './program.js';
import { shutDown } from './shutdown.js';

const FAILURE = 1;
const BAD_INPUT = 2;

const program: Command = createProgram();

/** Prints an error, and gives its exit status. */
function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : BAD_INPUT;
  process.stderr.write(`error: ${printable(withoutPasswords(cliMessage(error)))}\n`);
  return error instanceof InputError ? BAD_INPUT : FAILURE;
}

process.on('SIGINT', () => shutDown(130, report));
process.on('SIGTERM', () => shutDown(143, report));
// A reader such as `head` may leave early.
process.stdout.once('error', (error: NodeJS.ErrnoException) => shutDown(error.code === 'EPIPE' ? 0 : FAILURE, report));

await program.parseAsync(process.argv, { from: 'node' }).catch((error) => {
  process.exitCode = report(error);
  // An endless input that is still open would keep the process alive.
  if (program.args[0] === 'stream') process.stdin.destroy();
});
