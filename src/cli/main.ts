#!/usr/bin/env node
import { createRequire } from 'node:module';
import { Command, CommanderError } from 'commander';
import { InputError } from '../errors.js';
import { addAlgorithms } from './algorithms.js';
import { addDevices } from './devices.js';
import { addFit } from './fit.js';
import { printable, withoutPasswords } from './format.js';
import { addPredict } from './predict.js';
import { addSegment } from './segment.js';
import { addShapes } from './shapes.js';
import { shutDown } from './shutdown.js';
import { addStream } from './stream.js';
import { cliMessage } from './wording.js';
import { addWorker } from './worker.js';

const FAILURE = 1;
const BAD_INPUT = 2;

const program: Command = new Command('softmeans')
  .description('Fuzzy and possibilistic clustering on WebGPU and WebAssembly SIMD')
  .version(createRequire(import.meta.url)('../../package.json').version)
  .configureOutput({ outputError: (text, write) => write(withoutPasswords(text)) })
  .exitOverride();
for (const add of [addFit, addPredict, addStream, addSegment, addShapes, addWorker, addAlgorithms, addDevices])
  add(program);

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
