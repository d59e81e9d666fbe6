import { evenPiece, type Tiles } from './tiles.js';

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
  const slabBlocks = alignedBlocks * evenPiece(Math.ceil(span.blocks / alignedBlocks), most / alignedBlocks);
  const blockBytes = span.binding.size / span.blocks;
  return Array.from({ length: Math.ceil(span.blocks / slabBlocks) }, (_, index): Span => {
    const before = index * slabBlocks;
    const blocks = Math.min(slabBlocks, span.blocks - before);
    const binding = { buffer: span.binding.buffer, offset: before * blockBytes, size: blocks * blockBytes };
    const rows = Math.min(blocks * blockRows, span.rows - before * blockRows);
    return { binding, shard: span.shard, first: span.first + before * blockRows, rows, blocks };
  });
}

export function mostBlocks(spans: readonly Span[]): number {
  return spans.reduce((most, { blocks }) => Math.max(most, blocks), 0);
}
