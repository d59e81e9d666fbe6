/** The files of names that 10x Genomics' Cell Ranger writes beside a matrix of genes × cells. */

import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import type { Csr } from '../../data/sparse/csr.js';
import { InputError, warning } from '../../errors.js';
import { phrase, setting } from '../../phrase.js';
import { count } from '../../text.js';
import type { FileOptions } from '../options.js';
import type { Table } from '../table.js';
import { openText } from '../text.js';
import { openBytes } from './file-bytes.js';

/** Archives put a sample's name in front of each of the three. */
const MATRIX_NAME = /matrix\.mtx(\.gz)?$/i;

/** The first of some files that there is, gzipped or not. */
async function firstOf(stems: readonly string[]): Promise<string | undefined> {
  for (const path of stems.flatMap((stem) => [stem, `${stem}.gz`]))
    if ((await stat(path).catch(() => null))?.isFile()) return path;
  return undefined;
}

/** The matrix in a folder, if the path is such a folder. Otherwise the path itself. */
export async function matrixIn(path: string): Promise<string> {
  return (path !== '-' && (await firstOf([join(path, 'matrix.mtx')]))) || path;
}

/** The name on each line: its second cell, which is a gene's symbol, or else its first. */
async function readNames(path: string, expected: number, matrix: string, budget: number): Promise<string[]> {
  const bytes = await openBytes(path, budget);
  let text = '';
  try {
    for await (const piece of (await openText(bytes, undefined, [])).pieces()) text += piece;
  } finally {
    bytes.close();
  }
  const lines = text.trimEnd().split('\n');
  if (lines.length !== expected) {
    const message = `${path} has ${count(lines.length, 'line')}, but ${matrix} needs ${count(expected, 'name')} from it. Give it one on each line and no header, or move it away.`;
    throw new InputError('column-mismatch', message);
  }
  return lines.map((line) => line.split('\t', 2)).map(([id, symbol]) => (symbol || id).trim());
}

/** The table of a matrix with the names that lie beside it, if there are any. */
export async function withTenXNames(table: Table, path: string, options: FileOptions, budget: number): Promise<Table> {
  if (!table.sparse || !MATRIX_NAME.test(path)) return table;
  const stem = path.replace(MATRIX_NAME, '');
  const genes = await firstOf([`${stem}features.tsv`, `${stem}genes.tsv`]);
  const barcodes = await firstOf([`${stem}barcodes.tsv`]);
  if (!genes && !barcodes) return table;
  const { name, sparse, warnings } = table;
  const { transpose } = options;
  const namesIn = (file: string | undefined, expected: number): Promise<string[]> | undefined =>
    file ? readNames(file, expected, name, budget) : undefined;
  const matrix: Csr = { ...sparse.matrix, features: await namesIn(transpose ? genes : barcodes, sparse.matrix.cols) };
  const cells = await namesIn(transpose ? barcodes : genes, matrix.rows);
  const message = phrase`The rows of ${name} are genes, so genes are clustered. To cluster its cells, pass ${setting('transpose', true)}.`;
  const notices = transpose === undefined ? [warning('layout', message)] : [];
  const { sparseTable } = await import('../formats/sparse/sparse-table.js');
  return sparseTable(
    name,
    matrix,
    [...warnings, ...notices],
    cells && { column: transpose ? 'barcode' : 'gene', cells },
  );
}
