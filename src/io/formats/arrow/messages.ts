/** Cuts Arrow IPC into its messages. Their heads are FlatBuffers, of which only a few fields are read here. */
import { InputError } from '../../../errors.js';
import { type ByteSource, latin1, slice, viewOf } from '../../bytes.js';
import { checkBlock } from '../../limits.js';
import { fieldAt, follow } from './flatbuffers.js';

const SCHEMA = 1;
export const RECORD_BATCH = 3;

export interface Message {
  kind: number;
  /** The whole message, from its length on. */
  bytes: Uint8Array;
}

const MAGIC = 'ARROW1';
const CONTINUATION = -1;
/** The numbers of the fields that are read: of a message, of a file's footer, of a schema and of a dictionary. */
const FIELDS = {
  version: 0,
  kind: 1,
  header: 2,
  bodyBytes: 3,
  schema: 1,
  dictionaries: 2,
  batches: 3,
  endianness: 0,
  id: 0,
  isDelta: 2,
};
const BLOCK_BYTES = 24;

/** The head of a whole message, and the place in it of the table that says what the message holds. */
export function headOf(message: Uint8Array): { view: DataView; header: number } {
  const view = viewOf(message.subarray(viewOf(message).getInt32(0, true) === CONTINUATION ? 8 : 4));
  return { view, header: follow(view, fieldAt(view, follow(view, 0), FIELDS.header)) };
}

/** Which dictionary a message is of, and whether it adds to that one. Otherwise it replaces it. */
export function dictionaryOf(message: Uint8Array): { id: bigint; isDelta: boolean } {
  const { view, header } = headOf(message);
  const [idAt, deltaAt] = [FIELDS.id, FIELDS.isDelta].map((field) => fieldAt(view, header, field));
  return { id: idAt ? view.getBigInt64(idAt, true) : 0n, isDelta: deltaAt > 0 && view.getUint8(deltaAt) > 0 };
}

function requireLittleEndian(name: string, view: DataView, schema: number): void {
  const at = fieldAt(view, schema, FIELDS.endianness);
  if (at === 0 || view.getInt16(at, true) === 0) return;
  const remedy = 'Read it with pyarrow and write it again, or save it as Parquet';
  throw new InputError('unsupported-file', `${name} is big-endian Arrow, by the endianness of its schema. ${remedy}.`);
}

/** The message at a place, or null at the mark that ends a stream. */
async function messageAt(source: ByteSource, at: number): Promise<Message | null> {
  const int = async (place: number): Promise<number> => viewOf(await slice(source, place, place + 4)).getInt32(0, true);
  const headAt = at + ((await int(at)) === CONTINUATION ? 8 : 4);
  const headBytes = await int(headAt - 4);
  if (headBytes === 0) return null;
  const head = viewOf(await slice(source, headAt, headAt + headBytes));
  const [kindAt, headerAt, bodyAt] = [FIELDS.kind, FIELDS.header, FIELDS.bodyBytes].map((field) =>
    fieldAt(head, follow(head, 0), field),
  );
  const kind = kindAt && head.getUint8(kindAt);
  const bodyBytes = bodyAt && Number(head.getBigInt64(bodyAt, true));
  checkBlock(source.name, bodyBytes);
  if (bodyBytes < 0) throw new Error('a length is negative');
  if (kind === SCHEMA) requireLittleEndian(source.name, head, follow(head, headerAt));
  return { kind, bytes: await slice(source, at, headAt + headBytes + bodyBytes) };
}

/** The schema in a footer as a message: the footer behind a head that points into it. */
function messageOfSchema(footer: Uint8Array, schema: number, version: number): Message {
  const prefix = 8;
  const head = 32;
  const bytes = new Uint8Array(prefix + head + Math.ceil(footer.length / 8) * 8);
  new Int32Array(bytes.buffer).set([CONTINUATION, bytes.length - prefix, 16]);
  // The list of the fields' places, and then the table: its way back to that list, its header,
  // its version and its kind.
  new Uint16Array(bytes.buffer, prefix + 4).set([10, 12, 8, 10, 4]);
  new Int32Array(bytes.buffer, prefix + 16).set([12, head - 20 + schema, version | (SCHEMA << 16)]);
  bytes.set(footer, prefix + head);
  return { kind: SCHEMA, bytes };
}

/** A file's messages, as its footer lists them. Some writers put the schema nowhere else. */
async function* fileMessages(source: ByteSource): AsyncIterable<Message> {
  const end = source.size - MAGIC.length - 4;
  const tail = await slice(source, end, source.size);
  if (latin1(tail.subarray(4)) !== MAGIC) throw new Error('its end is missing');
  const footer = await slice(source, end - viewOf(tail).getInt32(0, true), end);
  const view = viewOf(footer);
  const field = (number: number): number => fieldAt(view, follow(view, 0), number);
  if (!field(FIELDS.schema)) throw new Error('it has no schema');
  const schema = follow(view, field(FIELDS.schema));
  requireLittleEndian(source.name, view, schema);
  yield messageOfSchema(footer, schema, field(FIELDS.version) && view.getInt16(field(FIELDS.version), true));
  for (const at of [FIELDS.dictionaries, FIELDS.batches].map(field).filter(Boolean)) {
    const blocks = follow(view, at);
    for (let block = 0; block < view.getUint32(blocks, true); block++) {
      const message = await messageAt(source, Number(view.getBigInt64(blocks + 4 + block * BLOCK_BYTES, true)));
      if (!message) throw new Error('its footer points at no batch');
      yield message;
    }
  }
}

/** The messages of a file or a stream, with the schema first. */
export async function* messages(source: ByteSource): AsyncIterable<Message> {
  if (latin1(await slice(source, 0, MAGIC.length)) === MAGIC) return yield* fileMessages(source);
  for (let at = 0; at < source.size; ) {
    const message = await messageAt(source, at);
    if (!message) return;
    yield message;
    at += message.bytes.length;
  }
}
