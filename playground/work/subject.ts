/** What can be clustered in the playground: a table or a picture. */

import type { Listeners } from '../../src/job/adapter.js';
import type { Model } from '../../src/model/model.js';
import type { Pieces } from '../../src/platform/platform.js';
import type { Inspection, Outcome, View } from '../messages.js';
import type { Request } from '../settings.js';

export interface Watch extends Omit<Listeners, 'onCenters'> {
  signal: AbortSignal;
  /** Says what is done after the fit itself. */
  onStep?(text: string): void;
  /** Gets the function that draws the data under the latest centers. The fit waits for it. */
  onView?(draw: () => View): Promise<void>;
}

export interface Run {
  model: Model;
  outcome(): Promise<Outcome>;
  /** The contents of a file that the outcome offers. */
  contents(name: string): Promise<Pieces>;
}

export interface Subject {
  inspect(request: Request): Promise<Inspection>;
  run(request: Request, watch: Watch): Promise<Run>;
}
