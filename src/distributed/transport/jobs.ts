/** What a job may hold. It names parts and files, and has numbers. Nothing in it is ever run. */

import * as v from 'valibot';
import { MAX_FEATURES } from '../../data/matrix.js';
import type { DistanceName, RuleName, SumsName } from '../../engine/parts.js';
import { DISTANCES, RULES, SUMS } from '../../engine/parts.js';
import { SCALARS } from '../../engine/passes.js';
import { BACKENDS } from '../../engine/session.js';
import { InputError, type Portable } from '../../errors.js';
import { MAX_CLUSTERS, MAX_MANY_CLUSTERS } from '../../fitting/options/common.js';
import { fieldSchemas } from '../../model/schema.js';

const VERSION = 4;

const { finite, positive, categories, encoding } = fieldSchemas();
const upTo = (most: number) => v.pipe(v.number(), v.integer(), v.minValue(1), v.maxValue(most));
const whole = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
const floats = v.custom<Float64Array>((value) => value instanceof Float64Array);
const clusters = upTo(MAX_MANY_CLUSTERS);
const frame = v.object({
  offset: v.pipe(v.array(finite), v.maxLength(2 * MAX_FEATURES)),
  scale: v.array(positive),
  unit: positive,
});
const fence = v.object({ frame, centers: floats, squaredRadius: finite });
const constant = v.optional(finite);
/** A field that the same code checks later as a user's options and saved models. */
const checkedLater = v.record(v.string(), v.unknown());

const TASK = v.variant('name', [
  v.object({ name: v.literal('list'), patterns: v.array(v.string()) }),
  v.object({ name: v.picklist(['open', 'stats', 'release']) }),
  v.object({ name: v.literal('cut'), bytes: positive }),
  v.object({ name: v.literal('count'), columns: v.array(v.string()) }),
  v.object({ name: v.picklist(['moments', 'slots']), frame }),
  v.object({ name: v.picklist(['distinct', 'load']), frame, clusters }),
  v.object({ name: v.literal('draw'), frame, mean: floats, spread: finite, size: positive, totalWeight: positive }),
  v.object({ name: v.literal('far'), ...fence.entries, clusters, base: finite, perError: finite, offset: finite }),
  v.object({
    name: v.literal('sweep'),
    frame,
    clusters,
    recipe: v.object({
      distance: v.picklist(Object.keys(DISTANCES) as DistanceName[]),
      sums: v.picklist(Object.keys(SUMS) as SumsName[]),
      rule: v.object({
        name: v.picklist(Object.keys(RULES) as RuleName[]),
        m: constant,
        eta: constant,
        a: constant,
        b: constant,
        alpha: constant,
      }),
      pieces: v.optional(upTo(256)),
      shortList: v.optional(
        v.object({
          length: upTo(MAX_CLUSTERS),
          nearest: upTo(MAX_CLUSTERS),
          probing: v.nullable(v.object({ starts: v.pipe(v.array(whole), v.readonly()), probes: upTo(MAX_CLUSTERS) })),
        }),
      ),
    }),
    prototypes: v.object({
      clusters,
      centers: floats,
      geometry: floats,
      scalars: v.pipe(v.array(floats), v.maxLength(SCALARS)),
    }),
  }),
  v.object({ name: v.literal('below'), model: checkedLater, thresholds: floats }),
  v.object({ name: v.literal('label'), model: checkedLater, written: checkedLater }),
]);

const SHARD = v.object({
  path: v.string(),
  /** The file's path in its folder of parts, if it is in one. */
  part: v.optional(v.string()),
  /** Present if the shard is only a piece of its file. */
  piece: v.optional(v.object({ from: whole, to: whole, before: whole, bytes: whole })),
  /** The checksum of the shard's rows, once some worker has read them. */
  digest: v.optional(v.string()),
  /** The places of a draw in the shard's expected count. Null takes every row. */
  places: v.optional(v.nullable(floats)),
  /** The file to write the shard's labels to. */
  out: v.optional(v.string()),
});

const ADDRESS = v.object({ fit: v.pipe(v.string(), v.uuid()), call: v.number() });

/** The schema of a job. Every job says all that it needs, so any worker can run it, at any time and more than once. */
const JOB = v.object({
  ...ADDRESS.entries,
  source: v.object({
    algorithm: v.string(),
    options: checkedLater,
    read: checkedLater,
    backend: v.picklist(['auto', ...BACKENDS]),
    features: v.optional(v.array(v.string())),
    categories: v.optional(categories),
    encoding: v.optional(encoding),
    hasMissing: v.optional(v.boolean()),
    /** The fences outside which rows have no weight, in the order in which they were found. */
    fences: v.optional(v.array(fence)),
  }),
  task: TASK,
  shards: v.array(SHARD),
  /** The keys of the shards that have moved to another worker. */
  moved: v.optional(v.array(v.string())),
});

export type Job = v.InferOutput<typeof JOB>;
export type Task = Job['task'];
export type Source = Job['source'];
export type ShardRequest = Job['shards'][number];

/** What tells a shard from the others. */
export function keyOf({ path, piece }: ShardRequest): string {
  return piece ? `${path}\0${piece.from}` : path;
}

/** A result for each shard of the job, or why there is none. */
export interface Reply {
  call: number;
  results?: unknown[];
  /** The milliseconds that the job took on each shard. */
  times?: number[];
  error?: Portable & { isInput: boolean };
}

/** A job's data. The address lies outside the body, so that a worker of another version can say so. */
export interface Envelope extends v.InferOutput<typeof ADDRESS> {
  version: number;
  body: string;
}

/** Puts a message in an envelope. Arrays of numbers keep their bits. */
export function pack(fit: string, message: Job | Reply): Envelope {
  const replace = (_: string, value: unknown): unknown =>
    value instanceof Float64Array
      ? { $f64: Buffer.from(value.buffer, value.byteOffset, value.byteLength).toString('base64') }
      : value;
  return { version: VERSION, fit, call: message.call, body: JSON.stringify(message, replace) };
}

export function addressOf(envelope: unknown): v.InferOutput<typeof ADDRESS> {
  return v.parse(ADDRESS, envelope);
}

export function unpack({ version, body }: Envelope): unknown {
  if (version !== VERSION) {
    throw new InputError(
      'other-version',
      `A job has version ${Number(version)}, and this softmeans has ${VERSION}. Run one release on all machines.`,
    );
  }
  return JSON.parse(body, (_, value) =>
    typeof value?.$f64 === 'string'
      ? new Float64Array(new Uint8Array(Buffer.from(value.$f64, 'base64')).buffer)
      : value,
  );
}

export function readJob(envelope: Envelope): Job {
  const parsed = v.safeParse(JOB, unpack(envelope));
  if (parsed.success) return parsed.output;
  throw new InputError('invalid-job', `A job is not valid at ${v.getDotPath(parsed.issues[0])}.`);
}
