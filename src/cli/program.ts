import { createRequire } from 'node:module';
import { Command } from 'commander';
import { addAlgorithms } from './algorithms.js';
import { addDevices } from './devices.js';
import { addFit } from './fit.js';
import { withoutPasswords } from './format.js';
import { addPredict } from './predict.js';
import { addSegment } from './segment.js';
import { addShapes } from './shapes.js';
import { addStream } from './stream.js';
import { addWorker } from './worker.js';

/** The command line, with all its commands and their flags. */
export function createProgram(): Command {
  const program: Command = new Command('softmeans')
    .description('Fuzzy and possibilistic clustering on WebGPU and WebAssembly SIMD')
    .version(createRequire(import.meta.url)('../../package.json').version)
    .configureOutput({ outputError: (text, write) => write(withoutPasswords(text)) })
    .exitOverride();
  for (const add of [addFit, addPredict, addStream, addSegment, addShapes, addWorker, addAlgorithms, addDevices])
    add(program);

  return program;
}
