/** All the work, and all the data, of the playground. */
import { expose } from 'comlink';
import { platform } from '#platform';
import { decodeImage, imageFormatOf } from '../src/vision/codec.js';
import type { Answer, Comparison, Frame, Inspection, Outcome } from './messages.js';
import { SAMPLES } from './samples.js';
import type { Kind, Request } from './settings.js';
import { compare } from './work/compare.js';
import { bytesOf } from './work/files.js';
import { noticeOf } from './work/notices.js';
import { pictureSubject } from './work/picture.js';
import { watchWith } from './work/reporter.js';
import type { Run, Subject } from './work/subject.js';
import { tableSubject } from './work/table.js';

interface Opened {
  name: string;
  kind: Kind;
  subject: Subject;
}

let opened: Promise<Opened>;
/** The run that the page shows, and so the one that downloads come from. */
let shown: Run;
let controller = new AbortController();

async function answerOf<Value>(work: () => Promise<Value>): Promise<Answer<Value>> {
  try {
    return { value: await work() };
  } catch (error) {
    return Object(error).name === 'AbortError' ? { isCancelled: true } : { problem: noticeOf(error) };
  }
}

/** Does some work that `cancel` ends. The page asks for one at a time. */
function cancellable<Value>(work: (signal: AbortSignal) => Promise<Value>): Promise<Answer<Value>> {
  controller = new AbortController();
  return answerOf(() => work(controller.signal));
}

async function subjectOf(source: File | string): Promise<Opened> {
  const name = typeof source === 'string' ? source : source.name;
  const given = typeof source === 'string' ? SAMPLES[source].make() : await bytesOf(source);
  if (!(given instanceof Uint8Array)) return { name, kind: 'picture', subject: pictureSubject(name, given) };
  if (imageFormatOf(given) || Object(source).type?.startsWith('image/'))
    return { name, kind: 'picture', subject: pictureSubject(name, await decodeImage(given, name)) };
  return { name, kind: 'table', subject: tableSubject(name, given) };
}

const api = {
  /** Opens a file, or a sample by its name. */
  open: (source: File | string): Promise<Answer<Kind>> =>
    answerOf(async () => {
      opened = subjectOf(source);
      return (await opened).kind;
    }),

  inspect: (request: Request): Promise<Answer<Inspection>> =>
    answerOf(async () => (await opened).subject.inspect(request)),

  run: (request: Request, isSlow: boolean, onFrame: (frame: Frame) => Promise<void>): Promise<Answer<Outcome>> =>
    cancellable(async (signal) => {
      const run = await (await opened).subject.run(request, watchWith(signal, isSlow, onFrame));
      const outcome = await run.outcome();
      signal.throwIfAborted();
      shown = run;
      return outcome;
    }),

  compare: (request: Request, onResult: (comparison: Comparison) => Promise<void>): Promise<Answer<void>> =>
    cancellable(async (signal) => {
      const { name, subject } = await opened;
      const fitOn = async (backend: string): Promise<Run['model']> =>
        (await subject.run({ ...request, options: { ...request.options, backend } }, { signal })).model;
      for await (const comparison of compare(name, fitOn)) await onResult(comparison);
    }),

  /** The text of `softmeans devices --check`, for this browser. */
  check: (): Promise<Answer<string>> =>
    cancellable(async (signal) => {
      const { checkDevices, formatCheck } = await import('../src/report/device-check.js');
      return formatCheck(await checkDevices(`softmeans playground, ${navigator.userAgent}`, signal));
    }),

  /** `onSize` gets the bytes so far, about once a second. */
  download: (name: string, onSize: (bytes: number) => void): Promise<Answer<File>> =>
    cancellable(async (signal) => {
      const parts: Blob[] = [];
      let size = 0;
      let told = performance.now();
      for await (const piece of await shown.contents(name)) {
        size += parts[parts.push(new Blob([piece as BlobPart])) - 1].size;
        await platform.nextTask();
        signal.throwIfAborted();
        if (performance.now() - told < 1000) continue;
        told = performance.now();
        onSize(size);
      }
      return new File(parts, name);
    }),

  cancel: (): void => controller.abort(new DOMException('Cancelled.', 'AbortError')),
};

export type Api = typeof api;
expose(api);
