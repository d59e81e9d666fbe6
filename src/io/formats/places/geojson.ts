/** GeoJSON: a collection of features, or one feature to a line. A feature's properties are the cells of a row. */

import type { Warning } from '../../../errors.js';
import type { Batch, Table } from '../../table.js';
import type { TextSource } from '../../text.js';
import { type JsonRecord, parseRecord, readRecords } from '../json/records.js';
import { recordsTable } from '../json/records-table.js';

const FEATURES = /"features"\s*:\s*(?=\[)/;
/** A feature may hold the border of a country. */
const MAX_FEATURE_CHARACTERS = 2 ** 27;
/** The keys under which a row has its feature's own ID and its shape, until they have their names. */
const ID = '\0id';
const GEOMETRY = '\0geometry';

/** The text from the start of the list of features on. Its lines keep their numbers. */
function fromList(text: TextSource, start: number): TextSource {
  const lead = text.sample.slice(0, start).replace(/[^\n]/g, '');
  async function* pieces(): AsyncIterable<string> {
    yield lead;
    let left = start;
    for await (const piece of text.pieces()) {
      yield piece.slice(left);
      left = Math.max(0, left - piece.length);
    }
  }
  return { ...text, sample: lead + text.sample.slice(start), pieces };
}

export async function openGeoJson(text: TextSource, isCollection: boolean, warnings: Warning[]): Promise<Table> {
  const { name, sample } = text;
  const list = isCollection ? FEATURES.exec(sample) : null;
  const members: Record<string, unknown> = {};
  const keepMembers = (source: string): void => {
    const { features: _, type: __, ...others } = parseRecord(source, name, 1).value;
    Object.assign(members, others);
  };
  const ending = (rest: string): void => keepMembers(`${sample.slice(0, list?.index)}"features":0${rest}`);
  const features = list ? fromList(text, list.index + list[0].length) : text;
  async function* read(): AsyncIterable<JsonRecord[]> {
    for await (const records of readRecords(features, MAX_FEATURE_CHARACTERS, list ? ending : undefined))
      yield records.map((record) => {
        const { properties, ...frame } = record.value;
        return {
          ...record,
          value: { ...('id' in frame && { [ID]: frame.id }), ...(properties as object), [GEOMETRY]: frame },
        };
      });
  }
  const table = await recordsTable(name, read, warnings);
  const keys = table.header as string[];
  const col = keys.indexOf(GEOMETRY);
  const free = (wanted: string): string => (keys.includes(wanted) ? `feature_${wanted}` : wanted);
  const named = (key: string): string => (key === ID || key === GEOMETRY ? free(key.slice(1)) : key);
  async function* batches(): AsyncIterable<Batch> {
    for await (const batch of table.batches()) {
      const cell = (row: number, own: number): unknown =>
        own === col ? (batch.cell(row, col) as { geometry?: unknown }).geometry : batch.cell(row, own);
      yield { ...batch, cell, stored: batch.cell };
    }
  }
  return {
    ...table,
    header: keys.map(named),
    columns: table.columns.map(named),
    declared: new Map([[col, 'shapes']]),
    geometry: { col, id: keys.indexOf(ID), derived: 0, members },
    batches,
  };
}
