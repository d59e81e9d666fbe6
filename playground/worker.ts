/** All the work, and all the data, of the playground. */
import { expose } from 'comlink';
import type { Warning } from '../src/errors.js';
import type { Progress } from '../src/fitting/options/common.js';
import { buildReportData } from '../src/report/build-data.js';
import type { ReportData, Scatter, Table } from '../src/report/report-data.js';
import { decodeImage, imageFormatOf } from '../src/vision/codec.js';
import type { Image } from '../src/vision/image.js';
import { compare } from './compare.js';
import { type Field, fieldOf } from './field.js';
import type { Request } from './request.js';
import { SAMPLES } from './samples.js';
import { type Fitted, pictureSubject, type Subject, tableSubject } from './subjects.js';
import { type Column, readColumns, toColumns } from './table.js';

export interface Opened {
  /** Null for a picture. */
  columns: { name: string; numeric: boolean; isFeature: boolean }[] | null;
  size: string;
  warnings: string[];
}

export interface Outcome {
  reportData: ReportData;
  field: Field | null;
  pictures?: Image[];
}

/** Slow motion lasts for so many pauses. Otherwise the page hears of the fit once in each. */
const PAUSE = { ms: 120, most: 25 };

let subject: Subject;
let name = '';
let fileWarnings: Warning[] = [];
let fitted: Fitted;
let controller = new AbortController();

async function labelsCsv({ model, data }: Fitted): Promise<string[]> {
  const { labels, memberships } = await model.predict(data, { missing: 'skip' });
  const { clusters } = model;
  const head = ['row', 'cluster', ...model.sizes.map((_, cluster) => `membership_${cluster}`)];
  const shares = (row: number): number[] =>
    Array.from(memberships.data.subarray(row * clusters, (row + 1) * clusters), (share) =>
      Number(share.toPrecision(6)),
    );
  return [`${head}\n`, ...Array.from(labels, (label, row) => `${[row, label, ...shares(row)]}\n`)];
}

const api = {
  /** A file, or the name of a sample. */
  async open(source: File | string): Promise<Opened> {
    const warnings: Warning[] = [];
    const read = async (file: File): Promise<Image | Column[]> => {
      const bytes = new Uint8Array(await file.arrayBuffer());
      return imageFormatOf(bytes) || file.type.startsWith('image/')
        ? decodeImage(bytes, file.name)
        : readColumns(bytes, file.name, warnings);
    };
    const make = (sample: string): Image | Column[] => {
      const made = SAMPLES[sample].make();
      if (!Array.isArray(made)) return made;
      return toColumns(made, made[0].length === 2 ? ['x', 'y'] : made[0].map((_, col) => `column ${col + 1}`));
    };
    const found = typeof source === 'string' ? make(source) : await read(source);
    name = typeof source === 'string' ? source : source.name;
    fileWarnings = warnings;
    subject = Array.isArray(found) ? tableSubject(found) : pictureSubject(found);
    return {
      columns: Array.isArray(found)
        ? found.map((column) => ({ name: column.name, numeric: column.numbers !== null, isFeature: column.isFeature }))
        : null,
      size: Array.isArray(found)
        ? `${found[0].cells.length.toLocaleString('en')} rows`
        : `${found.width} × ${found.height} pixels`,
      warnings: warnings.map(({ message }) => message),
    };
  },

  view: (features: string[] | null): Scatter | Image | null => subject.view(features),

  async run(
    request: Request,
    slow: boolean,
    onStep: (steps: Progress[], view: Scatter | Image | null) => Promise<void>,
  ): Promise<Outcome> {
    controller = new AbortController();
    const { signal } = controller;
    let told: number = 0;
    let pauses: number = 0;
    const steps: Progress[] = [];
    let centers: number[][] | null = null;
    const tell = async (): Promise<void> => {
      // Nothing more is sent until the page has drawn this. On a slow page, frames would pile up,
      // and Cancel wait behind them.
      told = Number.POSITIVE_INFINITY;
      await onStep(steps.splice(0), centers && subject.view(request.features, centers));
      told = performance.now();
    };
    const onProgress = (progress: Progress): void => {
      steps.push(progress);
      if (performance.now() - told > 2 * PAUSE.ms) tell();
    };
    const watch = async (latest: number[][]): Promise<void> => {
      centers = latest;
      if (!slow || pauses++ >= PAUSE.most) return;
      await Promise.all([tell(), new Promise((resolve) => setTimeout(resolve, PAUSE.ms))]);
    };
    const result = await subject.fit(request, { signal, onProgress }, watch);
    result.model.warnings.unshift(...fileWarnings);
    const [reportData, lift] = await buildReportData(result.model, result.data, {
      title: name,
      sampleSize: 5000,
    });
    const field = lift && !result.pictures ? await fieldOf(result.model, lift, reportData.dots, signal) : null;
    const pictures = await result.pictures?.();
    fitted = result;
    return { reportData, field, pictures };
  },

  async compare(request: Request, onTable: (table: Table) => Promise<void>): Promise<void> {
    controller = new AbortController();
    const { signal } = controller;
    for await (const table of compare(async (backend) => (await subject.fit(request, { backend, signal })).model))
      await onTable(table);
  },

  /** The text of `softmeans devices --check`, for this browser. */
  async check(): Promise<string> {
    controller = new AbortController();
    const { checkDevices, formatCheck } = await import('../src/report/device-check.js');
    return formatCheck(await checkDevices(`softmeans playground, ${navigator.userAgent}`, controller.signal));
  },

  cancel: (): void => controller.abort(new DOMException('Cancelled.', 'AbortError')),

  async download(kind: string): Promise<File> {
    if (kind === 'labels') return new File(await labelsCsv(fitted), 'labels.csv');
    if (kind === 'model') return new File([JSON.stringify(fitted.model)], 'model.json');
    const { createReport } = await import('../src/report/index.js');
    return new File([await createReport(fitted.model, fitted.data, { title: name })], 'report.html');
  },
};

export type Api = typeof api;
expose(api);
