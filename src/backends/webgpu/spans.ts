import type { Window } from '../windows.js';
import { evenCuts } from './limits.js';
import type { Tiles } from './tiles.js';

/** Consecutive rows on the device. */
export interface Span {
  binding: Required<GPUBufferBinding>;
  shard: number;
  first: number;
  rows: number;
  blocks: number;
}

/** Cuts a shard into slabs: the rows of one dispatch. They are even, since a small last one would not fill a GPU. */
export function cutSlabs(span: Span, { slabBlocks: most, alignedBlocks, blockRows }: Tiles): Span[] {
  const cuts = evenCuts(Math.ceil(span.blocks / alignedBlocks), most / alignedBlocks).map((at) => at * alignedBlocks);
  const blockBytes = span.binding.size / span.blocks;
  return cuts.slice(0, -1).map((before, index): Span => {
    const blocks = Math.min(cuts[index + 1], span.blocks) - before;
    const binding = { buffer: span.binding.buffer, offset: before * blockBytes, size: blocks * blockBytes };
    const rows = Math.min(blocks * blockRows, span.rows - before * blockRows);
    return { binding, shard: span.shard, first: span.first + before * blockRows, rows, blocks };
  });
}

export function mostBlocks(spans: readonly Span[]): number {
  return spans.reduce((most, { blocks }) => Math.max(most, blocks), 0);
}

export function spanOf({ first, rows, bytes }: Window, shard: number, buffer: GPUBuffer, blockRows: number): Span {
  return { binding: { buffer, offset: 0, size: bytes }, shard, first, rows, blocks: Math.ceil(rows / blockRows) };
}

/** The rows: all on the device, or passing through one buffer from disk. */
export interface Shards {
  spans: Span[];
  /** Gives each shard's index while its rows are in its buffer. */
  each(): AsyncIterable<number> | Iterable<number>;
  close(): void;
}
