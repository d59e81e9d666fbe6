/** The checks that all saved files share. */
import * as v from 'valibot';

/** The schemas of the usual fields of a saved file. They are made on demand, so that a bundle without loading has none. */
export function fieldSchemas(): {
  finite: v.GenericSchema<number>;
  positive: v.GenericSchema<number>;
  whole: v.GenericSchema<number>;
  table: v.GenericSchema<number[][]>;
  /** For each item, its cluster or −1. */
  owners: v.GenericSchema<number[]>;
} {
  const finite = v.pipe(v.number(), v.finite());
  return {
    finite,
    positive: v.pipe(finite, v.gtValue(0)),
    whole: v.pipe(v.number(), v.integer(), v.minValue(0)),
    table: v.array(v.array(finite)),
    owners: v.array(v.pipe(v.number(), v.integer(), v.minValue(-1))),
  };
}

/** The fields of `saved` that the schema knows. Throws an error that names the first one that is wrong. */
export function parseSaved<Schema extends v.GenericSchema>(schema: Schema, saved: unknown): v.InferOutput<Schema> {
  const result = v.safeParse(schema, saved, { abortEarly: true });
  if (!result.success) throw new Error(`${v.getDotPath(result.issues[0])}: ${result.issues[0].message}`);
  return result.output;
}
