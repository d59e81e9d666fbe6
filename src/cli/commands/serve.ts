import type { Command } from 'commander';
import { bytesOf } from '../../data/memory.js';
import { RUN_OPTIONS, type RunOptions } from '../../model/options.js';
import { resolveOptions } from '../../option-spec.js';
import { addOptionFlags } from '../flags.js';

const SERVE_OPTIONS = {
  memoryLimit: { ...RUN_OPTIONS.memoryLimit, help: "the memory that all calls share (default: the machine's)" },
};

export function addServe(program: Command): void {
  const command = program
    .command('serve')
    .description('take calls from a program in another language, on standard input, until that closes')
    .action(async (flags: object) => {
      const { memoryLimit } = resolveOptions<RunOptions>('serve', SERVE_OPTIONS, flags);
      const { serve } = await import('../serve/server.js');
      await serve(memoryLimit === undefined ? undefined : bytesOf(memoryLimit));
    });
  addOptionFlags(command, SERVE_OPTIONS);
}
