import type { ListEntries, ListOutputs } from '../../../engine/short-lists.js';
import { FLOAT_BYTES } from '../../layout.js';
import type { Queue, Range } from '../queue.js';
import type { ListStages } from './stages.js';

/** Reads back what is asked for of a batch's lists. The batch begins at the row `first` of the outputs. */
export async function readLists(
  queue: Pick<Queue, 'read'>,
  { results, lists, shares, batchRows }: Pick<ListStages, 'results' | 'lists' | 'shares' | 'batchRows'>,
  first: number,
  rows: number,
  length: number,
  { labels, totals, entries }: Pick<ListOutputs, 'labels' | 'totals'> & { entries?: Partial<ListEntries> },
): Promise<void> {
  const outputs = [
    { into: labels, buffer: results, width: 1, from: 0 },
    { into: totals, buffer: results, width: 1, from: batchRows },
    { into: entries?.clusters, buffer: lists.numbers, width: length, from: 0 },
    { into: entries?.distances, buffer: lists.distances, width: length, from: 0 },
    { into: entries?.memberships, buffer: shares, width: length, from: 0 },
  ].filter(({ into }) => into);
  if (outputs.length === 0) return;
  const ranges = outputs.map(
    ({ buffer, width, from }): Range => [buffer, rows * width * FLOAT_BYTES, from * FLOAT_BYTES],
  );
  await queue.read(ranges, (bytes) => {
    let offset = 0;
    for (const { into, width } of outputs) {
      const Values = into instanceof Int32Array ? Int32Array : Float32Array;
      into?.set(new Values(bytes, offset, rows * width), first * width);
      offset += rows * width * FLOAT_BYTES;
    }
  });
}
