/** The option `missingValues`: more values that mean missing. */
import type { OptionSpec } from '../../option-spec.js';
import type { Matrix } from '../matrix.js';

/** What to do with an incomplete row. */
export type Missing = 'error' | 'skip' | 'keep';

export type MissingValues = readonly (number | string)[];

export const MISSING_VALUES: OptionSpec = {
  help: 'more values that mean missing, such as -9999',
  expects: 'a list of numbers or words',
  accepts: (value) => Array.isArray(value) && value.every((own) => Number.isFinite(own) || typeof own === 'string'),
};

/** A marker this large is the end of a type's range. People round it, so it matches within `ROUNDED`. */
const HUGE = 1e30;
const ROUNDED = 0.01;

/** The ranges of the numbers that mean missing. A marker also matches as f32 rounds it. */
export function markerRanges(values: MissingValues = []): [low: number, high: number][] {
  const markers = values
    .filter((own) => String(own).trim() !== '')
    .map((own) => Number(String(own).replace(/inf(inity)?$/i, 'Infinity')))
    .filter((marker) => !Number.isNaN(marker));
  return markers.flatMap((marker): [number, number][] => {
    const reach = ROUNDED * Math.abs(marker);
    if (Math.abs(marker) >= HUGE && Number.isFinite(marker)) return [[marker - reach, marker + reach]];
    return [...new Set([marker, Math.fround(marker)])].map((value) => [value, value]);
  });
}

/** The test of whether a number means missing. Undefined if no number does. */
export function missingTest(values?: MissingValues): ((value: number) => boolean) | undefined {
  const ends = Float64Array.from(markerRanges(values).flat());
  if (ends.length === 0) return undefined;
  return (value) => {
    for (let at = 0; at < ends.length; at += 2) if (value >= ends[at] && value <= ends[at + 1]) return true;
    return false;
  };
}

/** The chunks with NaN for each value that means missing. A chunk that has such a value is copied. */
export async function* blankOut(chunks: AsyncIterable<Matrix>, values?: MissingValues): AsyncIterable<Matrix> {
  const isMissing = missingTest(values);
  for await (const chunk of chunks) {
    let { data } = chunk;
    for (let at = 0; isMissing && at < data.length; at++) {
      if (!isMissing(data[at])) continue;
      if (data === chunk.data) data = data.slice();
      data[at] = Number.NaN;
    }
    yield { ...chunk, data };
  }
}
