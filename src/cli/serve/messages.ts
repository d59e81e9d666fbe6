/** The messages of `serve`: the length of a header, the header as JSON, and the bytes of its arrays. */

import * as v from 'valibot';
import { DeviceError, InputError, toPortable, type Warning } from '../../errors.js';
import { viewOf } from '../../io/bytes.js';
import { asBytes } from '../../math/arrays.js';
import { standardOutput } from '../../platform/descriptors.js';
import { ARRAY, ARRAY_TYPES, type ArrayHeader, COUNT, receiveArray, type SentArray, type Values } from './arrays.js';
import type { MemoryBudget } from './budget.js';
import type { StandardInput } from './input.js';

export const PROTOCOL_VERSION = 1;
const LENGTH_BYTES = 4;
const MAX_HEADER_BYTES = 2 ** 28;
/** Smaller messages are joined, and so wake their reader once. */
const JOINED_BYTES = 2 ** 16;

const HEADER = v.looseObject({
  version: v.unknown(),
  id: COUNT,
  call: v.string(),
  arrays: v.optional(v.array(ARRAY), []),
});

export interface Request {
  header: v.InferOutput<typeof HEADER>;
  arrays: SentArray[];
}

/** Checks a part of a message, which the error calls `name`. */
export function parsed<Schema extends v.GenericSchema>(
  schema: Schema,
  value: unknown,
  name: string,
): v.InferOutput<Schema> {
  const { success, output, issues } = v.safeParse(schema, value);
  if (success) return output;
  const place = [name, v.getDotPath(issues[0])].filter(Boolean).join('.');
  throw new InputError('invalid-message', `The message is wrong at ${place}: ${issues[0].message}.`);
}

/** The next request, or null at the end of the input. It throws if it cannot tell where the request ends. */
export async function readRequest(input: StandardInput, budget: MemoryBudget): Promise<Request | null> {
  const lead = new Uint8Array(LENGTH_BYTES);
  if (!(await input.read(lead))) return null;
  const length = viewOf(lead).getUint32(0, true);
  if (length > MAX_HEADER_BYTES)
    throw new InputError(
      'invalid-message',
      `A message begins with the length of its header, and ${length} is too long.`,
    );
  const text = Buffer.alloc(length);
  if (!(await input.read(text))) return null;
  const header = parsed(v.pipe(v.string(), v.parseJson(), HEADER), text.toString(), 'header');
  const arrays: SentArray[] = [];
  for (const own of header.arrays) {
    const array = await receiveArray(own, input, budget);
    if (!array) return null;
    arrays.push(array);
  }
  return { header, arrays };
}

/** The array that `{ array: n }` stands for. */
export function arrayAt({ arrays }: Request, reference: unknown, name: string): SentArray {
  const { array } = parsed(v.object({ array: v.pipe(COUNT, v.maxValue(arrays.length - 1)) }), reference, name);
  return arrays[array];
}

/** Sends a message. Each typed array or matrix in it is sent as bytes, and `{ array: n }` takes its place. */
export function send(message: object): void {
  const arrays: ArrayHeader[] = [];
  const pieces: Uint8Array[] = [];
  function refer(values: Values, shape: number[]): object {
    const types = Object.keys(ARRAY_TYPES) as ArrayHeader['type'][];
    pieces.push(asBytes(values));
    return {
      array: arrays.push({ type: types.find((type) => values instanceof ARRAY_TYPES[type]) ?? 'u1', shape }) - 1,
    };
  }
  // The list of arrays comes last, and is complete by the time that it is written.
  const text = JSON.stringify({ version: PROTOCOL_VERSION, ...message, arrays }, (_, value) => {
    if (ArrayBuffer.isView(value)) return refer(value as Values, [(value as Values).length]);
    return ArrayBuffer.isView(value?.data) ? refer(value.data, [value.rows, value.cols]) : value;
  });
  const start = Buffer.from(`${' '.repeat(LENGTH_BYTES)}${text}`);
  start.writeUInt32LE(start.length - LENGTH_BYTES);
  const all = [start, ...pieces];
  const isSmall = all.reduce((total, { length }) => total + length, 0) <= JOINED_BYTES;
  for (const piece of isSmall ? [Buffer.concat(all)] : all) standardOutput().write(piece);
}

/** An error or a warning, with the options that it names marked in `parts`, for a client to word its own way. */
export function diagnosticOf(diagnostic: Warning): object {
  const { code, parts, details } = toPortable(diagnostic);
  const { value, ...place } = details;
  const isPlain = ['string', 'number', 'boolean'].includes(typeof value);
  return { code, message: diagnostic.message, parts: parts.filter(Boolean), ...place, ...(isPlain && { value }) };
}

export function errorOf(error: unknown): object {
  if (error instanceof InputError) return { kind: 'input', ...diagnosticOf(error) };
  if (error instanceof DeviceError) return { kind: 'device', fault: error.fault, ...diagnosticOf(error) };
  const message = error instanceof Error ? (error.stack ?? error.message) : String(error);
  return { kind: 'internal', code: 'internal', message, parts: [message] };
}
