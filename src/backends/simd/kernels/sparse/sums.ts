// From the lists of a shard to the sums. Each sum takes its rows in their order, so the cut into blocks changes no bit.
import { Plan } from '../lists/plan';
import { Shard, Tables } from './layout';
import { addInRuns, addLine, addProducts, isOneRun } from './products';

function addTo(address: usize, value: f64): void {
  store<f64>(address, load<f64>(address) + value);
}

/** Sorts a shard's cells by their columns. `places` has a word for each feature. */
export function sortCells(shard: Shard, rows: usize, columns: usize, places: usize): void {
  for (let at: usize = 0; at < 4 * columns; at += 4)
    store<usize>(places + 4 * load<usize>(shard.columns + at), 4 * load<usize>(shard.columnStarts + at));
  const indices = shard.indices;
  const values = shard.values;
  const columnRows = shard.columnRows;
  const columnValues = shard.columnValues;
  for (let row: usize = 0, cell: usize = 0; row < rows; row++) {
    for (const end: usize = 4 * load<usize>(shard.starts + 4 * row, 4); cell < end; cell += 4) {
      const next = places + 4 * load<usize>(indices + cell);
      const place = load<usize>(next);
      store<usize>(next, place + 4);
      store<usize>(columnRows + place, row);
      store<f32>(columnValues + place, load<f32>(values + cell));
    }
  }
}

/** Adds each cluster's mass, scatter and cost to three lines of f64, which begin at `plan.sums`. */
export function sumTallies(plan: Plan, tables: Tables, rows: usize): void {
  const masses = plan.sums;
  const scatters = masses + 2 * tables.lineBytes;
  const costs = scatters + 2 * tables.lineBytes;
  for (let row: usize = 0; row < rows; row++) {
    addTo(costs + 8 * load<usize>(plan.labels + 4 * row), load<f32>(plan.costs + 4 * row));
    for (let at: usize = 4 * row * plan.length, end = at + 4 * plan.nearest; at < end; at += 4) {
      const place: usize = 8 * load<usize>(plan.clusters + at);
      const weight = <f64>load<f32>(plan.weights + at);
      addTo(masses + place, weight);
      addTo(scatters + place, weight * load<f32>(plan.distances + at));
    }
  }
}

/** Adds a column's cells to its line of moments, where lists are short. `sums` is a line of f64 zeros, and stays so. */
function addByLists(plan: Plan, shard: Shard, from: usize, to: usize, line: usize, sums: usize): void {
  const listBytes: usize = 4 * plan.length;
  for (let cell = from; cell < to; cell += 4) {
    const value = <f64>load<f32>(shard.columnValues + cell);
    for (let at = load<usize>(shard.columnRows + cell) * listBytes, end = at + listBytes; at < end; at += 4)
      addTo(sums + 8 * load<usize>(plan.clusters + at), value * load<f32>(plan.weights + at));
  }
  for (let cell = from; cell < to; cell += 4) {
    for (let at = load<usize>(shard.columnRows + cell) * listBytes, end = at + listBytes; at < end; at += 4) {
      const place: usize = 4 * load<usize>(plan.clusters + at);
      store<f32>(line + place, load<f32>(line + place) + <f32>load<f64>(sums + 2 * place));
      store<f64>(sums + 2 * place, 0);
    }
  }
}

/**
 * Adds some of a shard's columns to the moments. `own` has room for two lines and a vector. Where a list has all
 * clusters, the padding of a line gets the next row's weights, which nothing reads.
 */
export function sumColumns(plan: Plan, shard: Shard, tables: Tables, first: usize, end: usize, own: usize): void {
  const bytes = tables.lineBytes;
  const stride: usize = 4 * plan.length;
  memory.fill(own, 0, 2 * bytes);
  for (let column = first; column < end; column++) {
    const from: usize = 4 * load<usize>(shard.columnStarts + 4 * column);
    const to: usize = 4 * load<usize>(shard.columnStarts + 4 * column, 4);
    const line = tables.moments + load<usize>(shard.columns + 4 * column) * bytes;
    if (plan.length < tables.clusters) addByLists(plan, shard, from, to, line, own);
    else if (isOneRun(from, to))
      addProducts(shard.columnRows, shard.columnValues, from, to, plan.weights, stride, line);
    else {
      memory.fill(own, 0, bytes);
      addInRuns(shard.columnRows, shard.columnValues, from, to, plan.weights, stride, own, own + bytes);
      addLine(own, line, bytes);
    }
  }
}
