#!/usr/bin/env node
import { createRequire } from 'node:module';
import { Command, CommanderError } from 'commander';
import { InputError, messageOf } from '../errors.js';
import { addAlgorithms } from './algorithms.js';
import { addDevices } from './devices.js';
import { addFit } from './fit.js';
import { inFlagWords } from './flags.js';
import { printable } from './format.js';
import { addPredict } from './predict.js';

const FAILURE = 1;
const BAD_INPUT = 2;

const program: Command = new Command('softmeans')
  .description('Fuzzy and possibilistic clustering on WebGPU and WebAssembly SIMD')
  .version(createRequire(import.meta.url)('../../package.json').version)
  .exitOverride();
for (const add of [addFit, addPredict, addAlgorithms, addDevices]) add(program);

// Leaving through `exit` removes half-written files and restores the cursor.
process.on('SIGINT', () => process.exit(130));
process.on('SIGTERM', () => process.exit(143));
// A reader such as `head` may leave early.
process.stdout.on('error', (error: NodeJS.ErrnoException) => process.exit(error.code === 'EPIPE' ? 0 : FAILURE));

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : BAD_INPUT;
  } else {
    process.stderr.write(`error: ${printable(inFlagWords(messageOf(error)))}\n`);
    process.exitCode = error instanceof InputError ? BAD_INPUT : FAILURE;
  }
}
