/** The one state of the page. All that it shows, and all that it offers for download, is derived from this. */

import type { Comparison, Frame, Inspection, Notice, Outcome } from './messages.js';
import { isSameRequest, type Kind, type Request, requestOf, type Settings } from './settings.js';

export interface State {
  /** The file or the sample that is open. */
  source: { given: File | string; name: string; kind: Kind } | null;
  settings: Settings;
  /** The data as the latest settings read it. */
  inspection: Inspection | null;
  /** The work that is under way. There is one at a time. */
  activity: (Frame & { isFit: boolean }) | null;
  /** The latest run that came to its end, and the latest comparison, each with what was asked. */
  result: { request: Request; features: string[]; outcome: Outcome } | null;
  comparison: (Comparison & { request: Request }) | null;
  check: string | null;
  /** How the latest work ended, if not in a result. */
  message: string;
  problem: Notice | null;
  showsField: boolean;
}

export const FIRST_STATE: State = {
  source: null,
  settings: { algorithm: 'fcm', values: {}, columns: null, earlier: null },
  inspection: null,
  activity: null,
  result: null,
  comparison: null,
  check: null,
  message: '',
  problem: null,
  showsField: true,
};

export function currentRequest({ source, settings }: State): Request {
  return requestOf(source?.kind ?? 'table', settings);
}

/** Whether the settings have moved on since something was asked. */
export function isStale(state: State, asked: { request: Request } | null): boolean {
  return asked !== null && !isSameRequest(asked.request, currentRequest(state));
}

export function usedColumns({ inspection }: State): string[] {
  return (inspection?.columns ?? []).filter(({ isUsed }) => isUsed).map(({ name }) => name);
}

/** What the page's controls can do. */
export interface Actions {
  change(settings: Settings): void;
  /** Ends any work, changes the settings, and runs the job again. */
  apply(settings: Settings): void;
  download(file: string): void;
}
