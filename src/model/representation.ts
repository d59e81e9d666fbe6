import type { Execution } from '../backends/host-rows.js';
import type { Codebook } from '../data/codebook.js';
/** What an algorithm's prototypes are: points among the features, or something else. */
import type { Dataset } from '../data/dataset.js';
import type { Embedding } from '../data/embedding.js';
import type { Sample } from '../data/points.js';
import type { OnlinePass } from '../engine/online-pass.js';
import type { Assignment, Prototypes, Recipe } from '../engine/passes.js';
import type { Run } from '../engine/scheduler.js';
import type { BackendName, Sweeper } from '../engine/session.js';
import type { Warning } from '../errors.js';
import type { Settings } from '../fitting/options.js';
import type { TrainingData } from '../fitting/prepare.js';
import type { Seeder } from '../fitting/seeding/seeder.js';
import type { PartitionedRows } from '../metrics/indices.js';
import type { StoredPrototypes } from './stored.js';

/** All of a model that labels rows. */
export interface Predictor extends StoredPrototypes {
  recipe: Recipe;
  embedding: Embedding | null;
}

/** A model and some rows, on a back end. */
export interface Labeller {
  readonly backend: BackendName;
  readonly epsilon: number;
  assign(into: Assignment): Promise<void>;
  close(): Promise<void>;
}

/** The data of one fit on a back end, as an algorithm's centers see it. */
export interface SearchSpace {
  sweeper: Sweeper;
  onlinePass: OnlinePass;
  /** Of rows with explicit coordinates in this space. */
  seeder: Seeder;
  /** A squared length of 1, in the units that users give and get. */
  squaredUnit: number;
  /** The root mean square distance of the rows from their mean, and how many directions share it. */
  spread: number;
  dimensions: number;
  /** Whether its centers are points among the features, which a sample of the rows can place too. */
  explicit?: boolean;
  /** The options that it resolved. */
  params?: Record<string, unknown>;
  /** One start for each restart. */
  starts(clusters: number): Promise<Prototypes[]>;
  /** The squared distance between two centers. Once it is past `limit`, any value past that will do. */
  separation(run: Run): Promise<(i: number, k: number, limit: number) => number>;
  /** The rows that a scan scores, and the centers, in explicit coordinates. */
  scoring(run: Run): Promise<{ rows: PartitionedRows; prototypes: Prototypes }>;
  store(prototypes: Prototypes): Promise<StoredPrototypes>;
  /** Of the fit's own rows. Closing it is left to the space. */
  labeller(model: Predictor): Promise<Labeller>;
  close(): Promise<void>;
}

/** How rows are read for a form, where that differs. */
export interface InputFormat {
  /** Whether distances depend on the origin, so that the frame must keep it. */
  keepsOrigin?: boolean;
  /** Whether there is a column for each row of the fit. */
  square?: boolean;
  /** For rows of categories. */
  codebook?: Codebook;
}

export interface Representation<Options = Record<string, unknown>> {
  /** `state` is that of the model, if there is one yet. */
  inputFormat?(options: Options, state?: StoredPrototypes['state']): InputFormat;
  labeller(model: Predictor, dataset: Dataset, execution: Execution, warnings: Warning[]): Promise<Labeller>;
  /** The centers and the rows as points, for the validity indices, where they are not that already. */
  coordinates?(model: Predictor): { centers: Prototypes; of(rows: Sample): Sample };
  /** Throws if the state of a saved model is not whole. */
  check(model: Predictor): void;
}

/** One whose prototypes alternating optimisation can move. */
export interface AlternatingRepresentation<Options = Record<string, unknown>> extends Representation<Options> {
  open(
    data: TrainingData,
    settings: Settings & Options,
    execution: Execution,
    warnings: Warning[],
  ): Promise<SearchSpace>;
}
