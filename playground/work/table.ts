/** A table, which goes through the same job as on the command line. */

import { findAlgorithm, loadModel } from '../../src/algorithms/registry.js';
import { InputError } from '../../src/errors.js';
import { isModel } from '../../src/fitting/options/earlier-model.js';
import { resolveSettings } from '../../src/fitting/options/settings.js';
import { splitFileOptions } from '../../src/io/options.js';
import { type FileData, tableOf } from '../../src/io/reading/read.js';
import type { JobAdapter } from '../../src/job/adapter.js';
import { fitFile, type JobResult } from '../../src/job/fit-file.js';
import { fitOptionsOf, type JobOptions, type OutputKind } from '../../src/job/options.js';
import { readForJob } from '../../src/job/read.js';
import { isZip } from '../../src/model/binary/unzip.js';
import type { Model } from '../../src/model/model.js';
import { clusterTitle } from '../../src/model/order.js';
import { definedOnly } from '../../src/option-spec.js';
import { reportedWarnings } from '../../src/report/build-data.js';
import { fuzzifierNote } from '../../src/report/in-words.js';
import { count } from '../../src/text.js';
import type { Column, Inspection } from '../messages.js';
import type { Request } from '../settings.js';
import { fieldOf } from './field.js';
import { filesOf } from './files.js';
import { noticeOf } from './notices.js';
import { type Preview, previewOf } from './preview.js';
import type { Run, Subject, Watch } from './subject.js';

const DOWNLOADS: Record<string, { kind: OutputKind; files: string[] }> = {
  labels: { kind: 'out', files: ['csv', 'parquet', 'json', 'jsonl', 'tsv', 'npy'].map((ending) => `labels.${ending}`) },
  profiles: { kind: 'profiles', files: ['profiles.csv'] },
  model: { kind: 'model', files: ['model.json', 'model.npz'] },
  report: { kind: 'report', files: ['report.html'] },
};

/** The most centers that are drawn during a fit. */
const MOST_LIVE = 64;

async function readModel(file: File): Promise<Model> {
  const bytes = new Uint8Array(await file.arrayBuffer());
  if (isZip(bytes)) return loadModel(bytes);
  const refusal = new InputError(
    'invalid-model',
    `${file.name} is not a saved model. Choose one that "Download model" gave.`,
  );
  return loadModel(await new Response(file).json().catch(() => Promise.reject(refusal)));
}

async function jobOptionsOf({ algorithm, options, earlier }: Request): Promise<JobOptions> {
  if (Array.isArray(options.features) && options.features.length === 0)
    throw new InputError('no-features', 'No column is ticked. Tick those to cluster by.');
  return definedOnly({ algorithm, ...options, ...(earlier && { init: await readModel(earlier) }) });
}

function findingsOf({ model, analyses, choseFuzzifier }: JobResult): string[] {
  const { changes, scores, indices } = analyses;
  const listed = (figures: object): string =>
    Object.entries(figures)
      .flatMap(([name, value]) => (value === null ? [] : `${name} ${Number(value.toPrecision(3))}`))
      .join(', ');
  const moves = changes?.clusters
    .slice(0, MOST_LIVE)
    .map(({ moved }, at) => `${clusterTitle(at, model.names)} by ${Number(moved.toPrecision(2))}`);
  return [
    choseFuzzifier && fuzzifierNote(model),
    typeof changes?.rows === 'number' && `Against the earlier model, ${count(changes.rows, 'row')} changed cluster.`,
    moves && `On the scaled data, the centers moved: ${moves.join('; ')}.`,
    scores && `Against the true classes: ${listed({ accuracy: scores.accuracy, ARI: scores.ari, NMI: scores.nmi })}.`,
    indices && `Validity indices: ${listed(indices)}.`,
  ].filter((line) => typeof line === 'string');
}

export function tableSubject(name: string, bytes: Uint8Array): Subject {
  const place = { files: filesOf(bytes), columnNames: (given: readonly string[] | undefined) => given };
  /** The latest preview, with the options that it was read by. */
  let shown: { key: string; preview: Preview | null } | undefined;
  const keyOf = ({ options }: Request): string => JSON.stringify([options.features, options.scale]);

  /** The columns of text, as the reader finds them when it is left to choose. */
  async function textColumns(options: JobOptions): Promise<readonly string[]> {
    const [layout] = splitFileOptions(options);
    const data = await readForJob(
      name,
      { algorithm: 'fcm', ...layout },
      { missing: 'skip', encode: true },
      place,
    ).catch(() => null);
    return data?.otherColumns?.text ?? [];
  }

  function columnsOf(data: FileData, text: readonly string[], encode: unknown): Column[] {
    const used = new Set(data.features.flatMap((feature) => [feature, feature.replace(/\[\d+\]$/, '')]));
    const encoded = encode === true ? (data.otherColumns?.text ?? []) : Array.isArray(encode) ? encode : [];
    return tableOf(data).columns.map((own) => ({
      name: own,
      isUsed: used.has(own) || encoded.includes(own),
      isText: text.includes(own),
    }));
  }

  async function inspect(request: Request): Promise<Inspection> {
    const given = { algorithm: request.algorithm, ...request.options };
    const [layout] = splitFileOptions<JobOptions>(given);
    const { columns } = await place.files.open(name, layout, Number.POSITIVE_INFINITY);
    const text = await textColumns(given);
    try {
      const options = await jobOptionsOf(request);
      const settings = resolveSettings(findAlgorithm(request.algorithm), fitOptionsOf(options));
      const data = await readForJob(name, options, settings, place);
      const preview = data.features.length > 0 ? await previewOf(data, settings.scale !== 'none') : null;
      shown = { key: keyOf(request), preview };
      const size = count(data.rows, 'row');
      return {
        size,
        rows: data.rows,
        columns: columnsOf(data, text, settings.encode),
        view: preview?.() ?? null,
        notices: data.warnings.map(noticeOf),
        problem: null,
      };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const ticked = request.options.features as string[] | undefined;
      const listed = columns.map((own) => ({
        name: own,
        isUsed: ticked?.includes(own) ?? !text.includes(own),
        isText: text.includes(own),
      }));
      return { size: '', rows: 0, columns: listed, view: null, notices: [], problem: noticeOf(error) };
    }
  }

  async function run(request: Request, { signal, onView, onStep, ...listeners }: Watch): Promise<Run> {
    const options = { ...(await jobOptionsOf(request)), signal } as JobOptions & Record<string, unknown>;
    const { options: own, tags } = findAlgorithm(request.algorithm);
    const isPlain =
      !('kernel' in own) &&
      !tags.findsShapes &&
      !options.log &&
      !options.metric &&
      !options.encode &&
      options.text === undefined &&
      !isModel(options.init);
    const preview = isPlain && shown?.key === keyOf(request) ? shown.preview : null;
    const onCenters = async (centers: number[][]): Promise<void> => {
      if (preview && centers.length <= MOST_LIVE) await onView?.(() => preview(centers));
    };
    const adapter: JobAdapter = {
      ...place,
      drawsRows: true,
      onWarnings() {},
      watch: (_, fit) =>
        fit({ ...listeners, onCenters }).finally(() => onStep?.('Checking whether the clusters are real…')),
      word: ({ message }) => message,
    };
    const job = await fitFile(name, options, adapter);
    const { model, data, outputs } = job;
    return {
      model,
      async outcome() {
        onStep?.('Describing the clusters…');
        const [reportData, lift] = await outputs.reportData();
        return {
          reportData,
          notices: reportedWarnings(model, data).map(noticeOf),
          findings: findingsOf(job),
          field: lift && (await fieldOf(model, lift, reportData.dots, signal)),
          pictures: [],
          downloads: Object.fromEntries(Object.entries(DOWNLOADS).map(([title, { files }]) => [title, files])),
        };
      },
      contents: (file) => outputs.contents(DOWNLOADS[file.split('.')[0]].kind, file),
    };
  }

  return { inspect, run };
}
