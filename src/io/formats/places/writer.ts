/** Writes rows as the features of GeoJSON. */

import { wktToGeoJSON } from '@uwdata/wk-geojson';
import { InputError } from '../../../errors.js';
import { show } from '../../../text.js';
import { jsonText, readCell } from '../../cell.js';
import type { Batch, Table } from '../../table.js';
import type { CellColumns, Output } from '../common/output-table.js';
import { recordTexts } from '../json/writer.js';

function shapeOf(cell: unknown): unknown {
  if (typeof cell !== 'string') return cell ?? null;
  if (cell.trim() === '' || /\bempty\s*$/i.test(cell)) return null;
  return cell.trimStart()[0] === '{'
    ? JSON.parse(cell)
    : wktToGeoJSON(cell.replace(/^\s*srid=\d+;/i, '').toUpperCase());
}

/** A row's feature without its properties. `places` has its column of shapes, or its latitude and its longitude. */
export function frameOf(table: Table, places: readonly number[], batch: Batch, row: number): object {
  const [col] = places;
  if (places.length === 2) {
    const [y, x] = places.map((own) => readCell(batch.cell(row, own), table.numberFormat)?.value);
    return { geometry: Number.isFinite(x) && Number.isFinite(y) ? { type: 'Point', coordinates: [x, y] } : null };
  }
  if (!table.storage && batch.stored) return batch.stored(row, col) as object;
  try {
    return { geometry: shapeOf(batch.cell(row, col)) };
  } catch {
    const fault = `holds ${show(batch.cell(row, col))}, which is no shape. Correct it, or empty the cell`;
    throw new InputError(
      'invalid-data',
      `${batch.place(row)} of ${table.name}, column ${show(table.columns[col])}, ${fault}.`,
    );
  }
}

/** The first group of each batch holds the frames, and has no name in the header. `members` go beside the features. */
export async function* geoJsonPieces({ header, batches }: Output, members: object): AsyncIterable<string> {
  let before = `${jsonText({ type: 'FeatureCollection', ...members }).slice(0, -1)},"features":[\n`;
  for await (const { rows, groups } of batches()) {
    const frames = (groups[0] as CellColumns).cells as object[];
    const features = recordTexts(header, { rows, groups: groups.slice(1) }).map(
      (properties, row) => `${jsonText({ type: 'Feature', ...frames[row] }).slice(0, -1)},"properties":${properties}}`,
    );
    yield before + features.join(',\n');
    before = ',\n';
  }
  yield '\n]}\n';
}
