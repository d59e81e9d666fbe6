#!/usr/bin/env node
import { type Command, CommanderError } from 'commander';
import { InputError } from '../errors.js';
import { hasReaderLeft, standardOutput } from '../platform/descriptors.js';
import { writeError } from '../platform/files.js';
import { printable, withoutPasswords } from './output/format.js';
import { cliMessage } from './output/wording.js';
import { createProgram } from './program.js';
import { shutDown } from './shutdown.js';

const FAILURE = 1;
const BAD_INPUT = 2;

const program: Command = createProgram();

/** The messages so far. A failed write is heard both by its writer and by the stream's listener. */
const reported: Set<string> = new Set();

/** Prints an error, and gives its exit status. */
function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : BAD_INPUT;
  const message = printable(withoutPasswords(cliMessage(error)));
  if (!reported.has(message)) process.stderr.write(`error: ${message}\n`);
  reported.add(message);
  return error instanceof InputError ? BAD_INPUT : FAILURE;
}

process.on('SIGINT', () => shutDown(130, report));
process.on('SIGTERM', () => shutDown(143, report));
process.on('SIGHUP', () => shutDown(129, report));
standardOutput().on('error', (error) => {
  // A reader such as `head` may leave early. The files are still written, but a stream has no end to wait for.
  if (!hasReaderLeft(error)) shutDown(report(writeError('standard output', error)), report);
  else if (program.args[0] === 'stream') shutDown(0, report);
});

await program.parseAsync(process.argv, { from: 'node' }).catch((error) => {
  process.exitCode = report(error);
  // An endless input that is still open would keep the process alive.
  if (program.args[0] === 'stream') process.stdin.destroy();
  if (program.args[0] === 'serve') process.exit();
});
