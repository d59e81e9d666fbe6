/** An array of records or of arrays, JSON Lines, or one object that holds a table. */
import type { Warning } from '../../../errors.js';
import { MAX_DOCUMENT_CHARACTERS, MAX_RECORD_CHARACTERS } from '../../limits.js';
import type { Table } from '../../table.js';
import type { TextSource } from '../../text.js';
import { documentTable, looksLikeColumns } from './document.js';
import { type JsonRecord, readRecords } from './records.js';
import { recordsTable } from './records-table.js';

/** The start of GeoJSON's list of features, and of a feature on a line of its own. */
const FEATURE_LIST = /"features"\s*:\s*\[\s*\{\s*"(type"\s*:\s*"Feature"|(id|geometry|properties|bbox)")/;
const FEATURE_LINE = /^\s*\{(?=.*"type"\s*:\s*"Feature")(?=.*"geometry"\s*:)(?=.*"properties"\s*:)/;

export function looksLikeJson({ sample }: TextSource): boolean {
  return /^\s*(\{\s*["}]|\[\s*([{[]|\]\s*$|[-\d."n][^\n]*\][ \t]*(\n|$)))/.test(sample.slice(0, 2 ** 16));
}

export async function openJson(text: TextSource, warnings: Warning[]): Promise<Table> {
  const { name, sample } = text;
  const isCollection = /^\s*\{/.test(sample) && FEATURE_LIST.test(sample);
  if (isCollection || FEATURE_LINE.test(sample)) {
    const { openGeoJson } = await import('../places/geojson.js');
    return openGeoJson(text, isCollection, warnings);
  }
  const limit = looksLikeColumns(sample) ? MAX_DOCUMENT_CHARACTERS : MAX_RECORD_CHARACTERS;
  const asDocument = (only: JsonRecord): Table | null =>
    /^\s*\{/.test(sample) ? documentTable(name, only, warnings) : null;
  return recordsTable(name, () => readRecords(text, limit), warnings, asDocument);
}
