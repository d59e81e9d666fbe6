/** What each call of `serve` does. */

import * as v from 'valibot';
import { findAlgorithm } from '../../algorithms/registry.js';
import type { Data } from '../../data/matrix.js';
import { bytesOf } from '../../data/memory.js';
import type { Warning } from '../../errors.js';
import { assess } from '../../fitting/assess/assess.js';
import { runFit } from '../../fitting/fit.js';
import type { CommonOptions } from '../../fitting/options/common.js';
import { isModel } from '../../fitting/options/earlier-model.js';
import { resolveSettings } from '../../fitting/options/settings.js';
import { READ_OPTIONS, type ReadOptions } from '../../io/options.js';
import { rethrowInFile } from '../../io/reading/places.js';
import type { FileData } from '../../io/reading/read.js';
import { readFile } from '../../io/reading/read-file.js';
import { saveModel } from '../../io/writing/output.js';
import { DISK } from '../../job/disk.js';
import { columnsFor, readForJob } from '../../job/read.js';
import type { Model } from '../../model/model.js';
import { validity } from '../../model/validity.js';
import { resolveOptions } from '../../option-spec.js';
import { valuesOf } from './arrays.js';
import { catalog } from './catalog.js';
import { rowsIn, sentData } from './data.js';
import { arrayAt, parsed, type Request } from './messages.js';
import type { Models } from './models.js';

const loadReport = (): Promise<typeof import('../../report/index.js')> => import('../../report/index.js');

type Options = CommonOptions & Record<string, unknown>;

export interface Call {
  request: Request;
  models: Models;
  signal: AbortSignal;
  /** The bytes that it may use. */
  memory: number;
  /** Tells the caller of a warning, once. */
  warn(warnings: readonly Warning[]): void;
  progress(progress: object): void;
}

function modelOf({ request, models }: Call, reference: unknown = request.header.model): Promise<Model> {
  return models.open(arrayAt(request, reference, 'model'));
}

/** The options of a call. One that refers to an array has its values, and in `init` the bytes are a model. */
async function optionsOf(call: Call): Promise<Options> {
  const { request } = call;
  const options: Options = parsed(v.optional(v.looseObject({}), {}), request.header.options, 'options');
  for (const [name, value] of Object.entries(options)) {
    if (name === 'columnWeights' || Object(value).array === undefined) continue;
    const array = arrayAt(request, value, `options.${name}`);
    options[name] = name === 'init' ? await modelOf(call, value) : await valuesOf(array);
  }
  // A limit that is no size is kept, to be refused by its own check.
  const isTighter = options.memoryLimit !== undefined && !(bytesOf(options.memoryLimit) > call.memory);
  return { ...options, memoryLimit: isTighter ? options.memoryLimit : call.memory, signal: call.signal };
}

/** Has the rows of a call open while `use` runs. `read` opens them if they are in a file. */
async function withRows<Result>(
  { request, warn }: Call,
  read: (path: string, options: ReadOptions) => Promise<FileData>,
  use: (data: Data, weights: FileData['weights']) => Promise<Result>,
): Promise<Result> {
  const sent = sentData(request);
  if (sent.kind !== 'file') return use(await rowsIn(request, sent), undefined);
  const checkUnchanged = await DISK.watch(sent.path);
  const data = await read(sent.path, resolveOptions('readTable', READ_OPTIONS, sent.options));
  try {
    warn(data.warnings);
    const result = await use(data, data.weights).catch((error) => rethrowInFile(error, data));
    await checkUnchanged();
    return result;
  } finally {
    data.close();
  }
}

async function fit(call: Call): Promise<object> {
  const { header } = call.request;
  const algorithm = findAlgorithm(parsed(v.string(), header.algorithm, 'algorithm'));
  const options = await optionsOf(call);
  const settings = resolveSettings(algorithm, options);
  const { features, init } = options;
  const listeners = {
    onWarning: (warning: Warning) => call.warn([warning]),
    ...(header.progress === true && { onProgress: call.progress, onPhase: call.progress }),
  };
  const place = { files: DISK, columnNames: (names: readonly string[] | undefined) => names };
  const model = await withRows(
    call,
    (path, layout) =>
      readForJob(
        path,
        { algorithm: algorithm.name, features, ...layout, ...(isModel(init) && { init }) },
        settings,
        place,
      ),
    (data, weights) => runFit(algorithm, data, { weights, ...options, ...listeners }),
  );
  call.warn(model.warnings);
  return call.models.describe(model);
}

/** A call on a model and some rows. Only a prediction takes no weights. */
function onRows(
  use: (model: Model, data: Data, options: Options, weights: Options['weights'], call: Call) => Promise<unknown>,
): (call: Call) => Promise<unknown> {
  return async (call) => {
    const model = await modelOf(call);
    const options = await optionsOf(call);
    const { memoryLimit } = options;
    async function read(path: string, layout: ReadOptions): Promise<FileData> {
      const data = await readFile(path, { ...layout, memoryLimit, text: model.params.text }, (table) => ({
        ...layout,
        ...columnsFor(model, table, options),
      }));
      // The columns are in the model's order by now, whatever they are called.
      const { features, params } = model;
      if (params.metric === 'precomputed')
        data.warnings = data.warnings.filter(({ code }) => code !== 'distance-matrix');
      if (params.metric === 'precomputed' && data.features.every((name) => features?.includes(name))) return data;
      if (!model.state.encoding && features?.length === data.features.length) data.features = features;
      return data;
    }
    return withRows(call, read, (data, weights) => use(model, data, options, options.weights ?? weights, call));
  };
}

export const CALLS: Record<string, (call: Call) => Promise<unknown>> = {
  catalog: async () => catalog(),
  fit,
  predict: onRows(async (model, data, options, _, call) => {
    const { warnings, ...prediction } = await model.predict(data, options);
    call.warn(warnings);
    return prediction;
  }),
  assess: onRows((model, data, options, weights) => assess(model, data, { ...options, weights })),
  validity: onRows((model, data, options, weights) => validity(model, data, { ...options, weights })),
  describe: onRows(async (model, data, options, weights) => {
    const { describe } = await loadReport();
    return describe(model, data, { ...options, weights });
  }),
  report: onRows(async (model, data, options, weights) => {
    const { createReport } = await loadReport();
    return { html: await createReport(model, data, { ...options, weights }) };
  }),
  load: async (call) => call.models.describe(await modelOf(call)),
  async save(call) {
    await saveModel(parsed(v.pipe(v.string(), v.notValue('-')), call.request.header.path, 'path'), await modelOf(call));
    return {};
  },
};
