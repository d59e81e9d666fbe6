/** What is done to each row between its source and its checks: missing values are blanked, and then the row is transformed. */
import type { Warning } from '../errors.js';
import type { Input } from './contracts.js';
import type { Matrix } from './matrix.js';
import { blankOut, type MissingValues, markerRanges } from './transforms/missing-values.js';
import { type RowTransform, transformChunks } from './transforms/row-transform.js';

export function withRowSteps(input: Input, transform: RowTransform | null, missingValues?: MissingValues): Input {
  // Codes are no values, and loaded rows have been blanked.
  const isBlanked =
    input.codebook || input.encoding || String(input.loaded?.resident?.options.missingValues) === String(missingValues);
  const markers = isBlanked ? [] : markerRanges(missingValues);
  if (!transform && markers.length === 0) return input;
  const onHost = (chunks: AsyncIterable<Matrix>): AsyncIterable<Matrix> => {
    const blanked = markers.length > 0 ? blankOut(chunks, missingValues) : chunks;
    return transform ? transformChunks(blanked, transform, input.names) : blanked;
  };
  const { direction } = transform ?? {};
  const notices = [...(input.notices ?? []), ...(input.loaded ? [LOADED_AGAIN] : [])];
  return {
    ...input,
    notices,
    loaded: undefined,
    onDevice: undefined,
    chunks: () => onHost(input.chunks()),
    raw: transform && !direction ? undefined : { chunks: () => input.chunks(), steps: { markers, direction }, onHost },
  };
}

const LOADED_AGAIN: Warning = {
  code: 'loaded-again',
  message: 'The loaded rows were loaded again, since this call has a metric or missing values of its own.',
};
