import { createRequire } from 'node:module';
import { Command } from 'commander';
import { standardOutput } from '../platform/descriptors.js';
import { addAlgorithms } from './commands/algorithms.js';
import { addDevices } from './commands/devices.js';
import { addFit } from './commands/fit.js';
import { addPredict } from './commands/predict.js';
import { addSegment } from './commands/segment.js';
import { addServe } from './commands/serve.js';
import { addShapes } from './commands/shapes.js';
import { addStream } from './commands/stream.js';
import { addWorker } from './commands/worker.js';
import { withoutPasswords } from './output/format.js';

const COMMANDS = [addFit, addPredict, addStream, addSegment, addShapes, addWorker, addServe, addAlgorithms, addDevices];

/** The command line, with all its commands and their flags. */
export function createProgram(): Command {
  const program: Command = new Command('softmeans')
    .description('Fuzzy and possibilistic clustering on WebGPU and WebAssembly SIMD')
    .version(createRequire(import.meta.url)('../../package.json').version)
    .configureOutput({
      writeOut: (text) => standardOutput().write(text),
      outputError: (text, write) => write(withoutPasswords(text)),
    })
    .exitOverride();
  for (const add of COMMANDS) add(program);
  return program;
}
