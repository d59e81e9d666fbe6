import type { Command } from 'commander';
import type { StreamState } from '../../algorithms/streaming/stream/state.js';
import { openState, STREAM_OPTIONS, snapshotOf } from '../../algorithms/streaming/stream/stream.js';
import { featureNames, namedColumns, readRow } from '../../data/columns/feature-columns.js';
import { leftOutWarnings } from '../../data/columns/rules.js';
import type { FeatureColumn } from '../../data/columns/vectors.js';
import { type RowTransform, transformedColumns } from '../../data/transforms/row-transform.js';
import { InputError, type Warning } from '../../errors.js';
import { readCell } from '../../io/cell.js';
import { FILE_OPTIONS, type FileOptions, type ReadOptions, splitFileOptions } from '../../io/options.js';
import { ColumnProfile } from '../../io/reading/column-profile.js';
import { assignRoles, noFeatures } from '../../io/reading/columns.js';
import { openStreamedTable } from '../../io/reading/streamed-table.js';
import type { Batch, Table } from '../../io/table.js';
import { checkOutputs } from '../../io/writing/check-outputs.js';
import { writeOutput } from '../../io/writing/output.js';
import { checkFormat } from '../../io/writing/output-format.js';
import { resolveOptions } from '../../option-spec.js';
import { standardOutput } from '../../platform/descriptors.js';
import { count, show } from '../../text.js';
import { addOptionFlags, collect, columnNames, flagOf } from '../flags.js';
import { addFileFlags, readJson } from '../input.js';
import { printWarnings } from '../output/format.js';
import { resultOf } from '../output/result.js';
import { onShutdown } from '../shutdown.js';

interface Flags extends FileOptions {
  features?: string[];
  ignore?: string[];
  every: number;
  state?: string;
  model?: string;
  json?: boolean;
}

/** How many bad rows are named one by one. Each snapshot counts them all. */
const NAMED_FAULTS = 10;

export function addStream(program: Command): void {
  const command = program
    .command('stream')
    .description('cluster rows as they come, in constant memory, and print snapshots as JSON Lines')
    .argument('[file]', 'a table, or - for standard input, which need never end', '-')
    .option('--every <rows>', 'print a snapshot after so many rows, and at the end', Number, 10000)
    .option('--state <file>', 'go on from this file if it is there, and keep it up to date')
    .option('--model <file>', 'keep the latest snapshot here as a model, for "softmeans predict"')
    .option('--features <a,b>', 'the columns to use (default: all that hold numbers)', collect)
    .option('--ignore <a,b>', 'columns to leave out', collect)
    .option('--json', 'the same as without: snapshots are always JSON')
    .action(streamFile);
  addOptionFlags(command, STREAM_OPTIONS);
  addFileFlags(command);
}

/** The state in a file, if there is one. It keeps its options, so a flag may only repeat one. */
async function savedState(path: string | undefined, given: Record<string, unknown>): Promise<StreamState | undefined> {
  const saved =
    path === undefined ? undefined : await readJson(path, 'stream', 'Remove it to start afresh, or name another file');
  if (saved === undefined) return undefined;
  const state = openState({ streamVersion: undefined, ...(saved as object) });
  const options: Record<string, unknown> = {
    ...state.options,
    maxSubclusters: state.begun?.structures.options.maxSubclusters ?? state.options.maxSubclusters,
  };
  const changed = Object.keys(given).find((name) => String(given[name]) !== String(options[name]));
  if (changed === undefined) return state;
  const fault =
    options[changed] === undefined
      ? `was made without ${flagOf(changed)}`
      : `was made with ${flagOf(changed)} ${show(options[changed])}, not ${show(given[changed])}`;
  throw new InputError('state-mismatch', `${path} ${fault}. Leave the flag out, or name another file.`);
}

/** The columns to cluster. They are judged by the first rows, unless they are named. */
async function chooseColumns(
  table: Table,
  first: Batch,
  transform: RowTransform | null,
  options: ReadOptions,
): Promise<FeatureColumn[]> {
  const { choice } = await assignRoles(table, options, first);
  const { picks, leftOut, notices } = choice.settle((col) => {
    const profile = new ColumnProfile(table, col);
    profile.read(first, new Float64Array(first.rows), 0, 1);
    return profile.verdict();
  });
  if (picks.length === 0) throw noFeatures(table, leftOut);
  const warnings = [...table.warnings, ...notices, ...leftOutWarnings(leftOut, false)];
  const names = transformedColumns(transform, featureNames(picks, table.columns), warnings);
  printWarnings(warnings);
  return namedColumns(names, table.columns, (name) => table.columns.indexOf(name));
}

function takeRow(state: StreamState, table: Table, batch: Batch, row: number, columns: readonly FeatureColumn[]): void {
  const { values, fault: badVector } = readRow(columns, ({ col, length }) => {
    if (length) return batch.cell(row, col);
    const plain = batch.numbers?.[row * table.columns.length + col] ?? Number.NaN;
    const value = Number.isNaN(plain) ? readCell(batch.cell(row, col), table.numberFormat)?.value : plain;
    return value === undefined || Number.isNaN(value) ? batch.cell(row, col) : value;
  });
  const fault = batch.fault?.(row) ?? badVector ?? state.faultOf(values, state.features);
  if (fault) state.skip(fault, batch.place(row));
  else state.addRow(values, null);
}

async function streamFile(file: string, flags: Flags): Promise<void> {
  const [fileOptions, { features, ignore, every, state: stateFile, model: modelFile, json: _, ...given }] =
    splitFileOptions(flags);
  if (!(Number.isInteger(every) && every > 0))
    throw new InputError('invalid-option', '--every takes a whole number of rows, 1 or more.');
  if (stateFile === '-' || modelFile === '-')
    throw new InputError('invalid-option', '--state and --model take files. Standard output has the snapshots.');
  if (fileOptions.transpose)
    throw new InputError(
      'invalid-option',
      'A stream takes each row as it comes, so it has no --transpose. Use "softmeans fit".',
    );
  const fresh = openState(given);
  await checkOutputs([stateFile, modelFile, '-'], [file]);
  for (const path of [stateFile, modelFile]) checkFormat(path, 'json');
  let state = await savedState(stateFile, given);
  let reported = -1;
  let faults = 0;
  let stopped = false;
  let latest: readonly Warning[] = [];
  let saving: Promise<void> = Promise.resolve();

  /** Prints a snapshot and saves the files. What it writes is taken at once, and the files are written in turn. */
  const report = async (): Promise<void> => {
    if (!state || reported === state.counts.rows) return saving;
    reported = state.counts.rows;
    const model = state.counts.skipped < reported ? snapshotOf(state) : null;
    latest = model?.warnings ?? [];
    const files = [
      [stateFile, state],
      [modelFile, model],
    ].map(([path, value]) => [value && path, `${JSON.stringify(value)}\n`] as [string | undefined, string]);
    saving = saving.then(async () => {
      for (const [path, text] of files) if (path) await writeOutput(path, [text]);
      const line = model && `${JSON.stringify(resultOf(model, model.features ?? [], model.warnings))}\n`;
      if (line && !stopped && !standardOutput().write(line))
        await Promise.race([new Promise((resolve) => standardOutput().once('drain', resolve)), leaving]);
    });
    return saving;
  };
  const leaving = new Promise<void>((resolve) =>
    onShutdown(() => {
      stopped = true;
      resolve();
      return report();
    }),
  );

  const table = await openStreamedTable(file, resolveOptions('stream', FILE_OPTIONS, fileOptions));
  let columns: FeatureColumn[] | undefined;
  try {
    for await (const batch of table.batches()) {
      if (batch.rows === 0) continue;
      columns ??= await chooseColumns(table, batch, (state ?? fresh).transform, {
        features: state?.features ?? columnNames(features, table.columns),
        ignore: state?.features ? [] : columnNames(ignore, table.columns),
      });
      state ??= openState({ ...given, features: featureNames(columns, table.columns) });
      for (let row = 0; row < batch.rows && !stopped; row++) {
        const { skipped } = state.counts;
        takeRow(state, table, batch, row, columns);
        if (state.counts.skipped > skipped && faults++ < NAMED_FAULTS) {
          printWarnings([{ code: 'skipped-rows', message: `${state.counts.fault}, and is skipped.` }]);
        }
        if (state.counts.rows % every === 0) await report();
      }
    }
  } finally {
    await report();
  }
  printWarnings(latest.filter(({ code }) => code === 'single-cluster'));
  if (faults > NAMED_FAULTS)
    printWarnings([{ code: 'skipped-rows', message: `Skipped ${count(faults, 'bad row')} in all.` }]);
  if (!state || state.counts.skipped === state.counts.rows)
    throw new InputError('no-rows', `${table.name} has no complete row.`);
}
