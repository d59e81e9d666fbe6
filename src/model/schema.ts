/** The checks that all saved files share. */

import * as v from 'valibot';
import type { Category } from '../data/matrix.js';

/** The schemas of a saved file's usual fields. They are made on demand, so a bundle that loads none has none. */
export function fieldSchemas(): {
  finite: v.GenericSchema<number>;
  positive: v.GenericSchema<number>;
  whole: v.GenericSchema<number>;
  table: v.GenericSchema<number[][]>;
  /** Each item's cluster, or −1. */
  owners: v.GenericSchema<number[]>;
  category: v.GenericSchema<Category>;
  categories: v.GenericSchema<Category[][]>;
  encoding: v.GenericSchema<{ name: string; categories: Category[]; shares: number[] }[]>;
} {
  const finite = v.pipe(v.number(), v.finite());
  const category = v.nullable(v.union([finite, v.string(), v.boolean()]));
  return {
    finite,
    positive: v.pipe(finite, v.gtValue(0)),
    whole: v.pipe(v.number(), v.integer(), v.minValue(0)),
    table: v.array(v.array(finite)),
    owners: v.array(v.pipe(v.number(), v.integer(), v.minValue(-1))),
    category,
    categories: v.array(v.array(category)),
    encoding: v.array(v.object({ name: v.string(), categories: v.array(category), shares: v.array(finite) })),
  };
}

/** The fields of `saved` that the schema knows. Throws an error that names the first one that is wrong. */
export function parseSaved<Schema extends v.GenericSchema>(schema: Schema, saved: unknown): v.InferOutput<Schema> {
  const result = v.safeParse(schema, saved, { abortEarly: true });
  if (!result.success) throw new Error(`${v.getDotPath(result.issues[0])}: ${result.issues[0].message}`);
  return result.output;
}
