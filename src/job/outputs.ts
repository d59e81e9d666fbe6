/** What a job can give once it has its model: the description of its clusters, and the contents of each file. */

import { fisherFeatures } from '../algorithms/kernel/analysis/fisher.js';
import type { Assessment } from '../fitting/assess/assess.js';
import type { FileData } from '../io/reading/read.js';
import { labelledPieces, type WriteOptions } from '../io/writing/labelled-table.js';
import { modelPieces } from '../io/writing/model-file.js';
import { matrixPieces } from '../io/writing/records.js';
import type { Model } from '../model/model.js';
import { resolveOptions } from '../option-spec.js';
import type { Pieces } from '../platform/platform.js';
import type { Built, ReportSettings } from '../report/build-data.js';
import type { DescribeOptions } from '../report/description.js';
import { REPORT_OPTIONS } from '../report/options.js';
import type { Study } from '../report/study/study.js';
import type { JobAdapter } from './adapter.js';
import type { JobOptions, OutputKind } from './options.js';
import { profilePieces } from './profiles.js';

export interface Fitted {
  file: string;
  options: JobOptions;
  model: Model;
  data: FileData;
  /** The options of the passes over the rows, and those of the labelled table. */
  run: DescribeOptions;
  writing: WriteOptions;
  assessment(): Promise<Assessment>;
}

/** Each part is worked out when it is first asked for, and once. */
export class JobOutputs {
  private studied: Study | undefined;
  private built: Built | undefined;
  private readonly settings: ReportSettings;

  constructor(
    private readonly fitted: Fitted,
    private readonly adapter: Pick<JobAdapter, 'drawsRows' | 'word'>,
  ) {
    const { file, options } = fitted;
    const title = file === '-' ? undefined : file.split(/[\\/]/).findLast(Boolean);
    this.settings = resolveOptions('fit', REPORT_OPTIONS, { title, label: options.label });
  }

  async study(): Promise<Study> {
    const { model, data, run, options } = this.fitted;
    const { studyModel } = await import('../report/study/study.js');
    const { drawsRows } = this.adapter;
    const drawn = drawsRows || options.report !== undefined ? this.settings.sampleSize : 0;
    this.studied ??= await studyModel(model, data, run, {
      caller: 'fit',
      drawn,
      needsMedians: drawsRows || options.profiles !== undefined,
    });
    return this.studied;
  }

  async reportData(): Promise<Built> {
    const { model, data, assessment } = this.fitted;
    const { reportDataOf, reportedWarnings } = await import('../report/build-data.js');
    this.built ??= await reportDataOf(await this.study(), await assessment(), data, this.settings);
    const [reportData, lift] = this.built;
    return [{ ...reportData, warnings: reportedWarnings(model, data).map(this.adapter.word) }, lift];
  }

  /** The contents of an output, in the format that a path ends in. */
  async contents(kind: OutputKind, path: string): Promise<Pieces> {
    const { model, data, run, writing, assessment } = this.fitted;
    if (kind === 'model') return modelPieces(path, model);
    if (kind === 'out') return (await labelledPieces(path, data, model, writing)).pieces;
    if (kind === 'profiles') return profilePieces(path, await this.study(), await assessment());
    if (kind === 'fisher')
      return matrixPieces(path, 'fisher', await fisherFeatures(model, data, { threads: run.threads }));
    const { reportHtml } = await import('../report/html.js');
    const [reportData] = await this.reportData();
    return [reportHtml(reportData)];
  }
}
