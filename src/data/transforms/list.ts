/** The ordered list of transforms that a fit applies and its model stores. */

import type { EncodedColumn, RowTransformSpec, TransformSpec } from '../schema.js';
import type { Transform } from '../sources/reader.js';
import { distributions, roots } from './counts.js';
import { correlation, cosine } from './directions.js';
import { intuitionistic } from './intuitionistic.js';
import { logChunks } from './log.js';
import { blankOut, type MissingValues, markerRanges } from './missing-values.js';
import { geographic } from './places.js';
import { type RowTransform, transformChunks } from './row-transform.js';

/**
 * The list for some options, in its one order: missing values, words or categories, logarithms, and then the map of
 * each row.
 */
export function listTransforms(
  {
    missingValues,
    encode,
    log,
    text,
  }: { missingValues?: MissingValues; text?: string } & Partial<Record<'encode' | 'log', boolean | readonly string[]>>,
  rowTransform: RowTransformSpec | null,
): TransformSpec[] {
  const specs: (TransformSpec | null)[] = [
    text === undefined ? null : { name: 'text', column: text, idf: [] },
    encode ? { name: 'encode', columns: encode } : null,
    log ? { name: 'log', columns: log } : null,
    rowTransform,
  ];
  return withMissingValues(
    specs.filter((spec) => spec !== null),
    missingValues,
  );
}

/** The list with other values that mean missing. With undefined, it stays as it is. */
export function withMissingValues(specs: readonly TransformSpec[], values: MissingValues | undefined): TransformSpec[] {
  if (!values) return [...specs];
  return [{ name: 'missing-values', values: [...values] }, ...specs.filter(({ name }) => name !== 'missing-values')];
}

/** The list with the columns that `encode` has come to, or without it if there are none. */
export function withEncoding(specs: readonly TransformSpec[], encoding: readonly EncodedColumn[]): TransformSpec[] {
  const columns = encoding.map(({ name }) => name);
  return specs.flatMap((spec): TransformSpec[] =>
    spec.name !== 'encode' ? [spec] : columns.length > 0 ? [{ ...spec, columns }] : [],
  );
}

export function missingValuesOf(specs: readonly TransformSpec[]): MissingValues | undefined {
  return specs.find((spec) => spec.name === 'missing-values')?.values;
}

function restoreRowTransform(spec: RowTransformSpec): RowTransform {
  if (spec.name === 'kl') return distributions(spec.smoothing);
  if (spec.name === 'degrees') return intuitionistic(spec.bounds, spec.weights);
  return { cosine, correlation, geographic, hellinger: roots }[spec.name];
}

/** The transform that maps each row into the space of the distances, if the list has one. It is the last. */
export function rowTransformOf(specs: readonly (TransformSpec | null)[]): RowTransform | null {
  const last = specs.at(-1);
  return !last ||
    last.name === 'missing-values' ||
    last.name === 'text' ||
    last.name === 'encode' ||
    last.name === 'log'
    ? null
    : restoreRowTransform(last);
}

/** Readies a list. `encoder` holds the categories of the rows, and `names` are for messages. */
export function restoreTransforms(
  specs: readonly TransformSpec[],
  names: readonly string[] | null,
  encoder: Transform | null,
  skipsEmpty: boolean = false,
): Transform[] {
  return specs.flatMap((spec): Transform | Transform[] => {
    if (spec.name === 'text') return [];
    if (spec.name === 'encode') return encoder ?? [];
    if (spec.name === 'log') return { apply: (chunks) => logChunks(chunks, spec), steps: null };
    if (spec.name === 'missing-values') {
      const markers = markerRanges(spec.values);
      return markers.length > 0 ? { apply: (chunks) => blankOut(chunks, spec.values), steps: { markers } } : [];
    }
    const transform = restoreRowTransform(spec);
    const { direction } = transform;
    const blanksZeros = skipsEmpty && transform.noun === 'counts';
    return {
      apply: (chunks) => transformChunks(chunks, transform, names, blanksZeros),
      steps: direction ? { direction } : null,
    };
  });
}
