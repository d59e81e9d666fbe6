/** Which of Redis's errors pass by themselves, and what to do about the others. */
import { DeviceError, InputError, messageOf } from '../../errors.js';
import { phrase, theOption } from '../../phrase.js';

/** The replies of a Redis that is starting, failing over or busy. */
const PASSING =
  /\b(LOADING|READONLY|CLUSTERDOWN|TRYAGAIN|MASTERDOWN|BUSY|NOREPLICAS|UNBLOCKED|NOSCRIPT)\b|max number of clients/;

/** The rules of an ACL that a fit and a worker need. */
const RIGHTS =
  '~softmeans:* ~{softmeans}:* +@read +@write +@scripting +@transaction +@connection -@dangerous +info +time +cluster|info +cluster|slots';

/** The replies that waiting does not mend, each with a code and a remedy. */
const LASTING: readonly [RegExp, string, string][] = [
  [/\bOOM\b/, 'redis-full', 'Raise its maxmemory, or free some of its memory.'],
  [
    /\bNOPERM\b|can't (run|access)|ACL failure|unknown command/,
    'redis-forbids',
    `Allow its user what it lacks of these rights: ${RIGHTS}`,
  ],
  [
    /\b(MOVED|ASK|CROSSSLOT)\b/,
    'redis-cluster',
    'Name a node of the cluster itself in the URL, and not a proxy in front of it.',
  ],
  [/\bMISCONF\b/, 'redis-refused', 'It cannot save its data. See its log, and its disk.'],
];

/** An error as plain data, which can pass between threads. */
export interface RedisFault {
  reason: string;
  /** Whether Redis itself said so. Otherwise the connection failed. */
  isReply: boolean;
}

export function faultOf(error: unknown): RedisFault {
  return {
    reason: messageOf(error).replace(/\.?( script: .*)?$/s, ''),
    isReply: (error as Error)?.name === 'ReplyError',
  };
}

/** The error that a fault ends a fit or a worker with, or null if the fault may pass. */
export function lastingError({ reason, isReply }: RedisFault, address: string): Error | null {
  if (/WRONGPASS|NOAUTH|invalid password/.test(reason))
    return new InputError(
      'wrong-password',
      `Redis at ${address} refused the password, or wants one. Put it in the URL, or in REDIS_PASSWORD.`,
    );
  if (PASSING.test(reason)) return null;
  const known = LASTING.find(([pattern]) => pattern.test(reason));
  if (!known && !isReply) return null;
  const [, code = 'redis-refused', remedy = 'See its log.'] = known ?? [];
  return new DeviceError(code, `Redis at ${address} refused a command (${reason}).`, remedy);
}

/** When a fault that may pass is first shown, and how often after that. */
const SHOWN_MS = { first: 1000, again: 10000 };

/** Follows the faults that may pass: it shows them while they last, and ends the wait. */
export class Outage {
  private since: number | undefined;
  private shownAt: number = 0;

  constructor(
    private readonly address: string,
    private readonly limitMs: number,
    private readonly log: (line: string) => void,
  ) {}

  /** Takes the outcome of one try. Throws if it is a fault that lasts, or has lasted too long. */
  note(fault: RedisFault | null, now: number = Date.now()): void {
    const { address, limitMs } = this;
    if (!fault) {
      if (this.shownAt > 0) this.log(`Redis at ${address} is back`);
      this.since = undefined;
      this.shownAt = 0;
      return;
    }
    const lasting = lastingError(fault, address);
    if (lasting) throw lasting;
    this.since ??= now;
    if (now - this.since > limitMs)
      throw new DeviceError(
        'no-redis',
        `Redis at ${address} could not be used for ${limitMs / 1000} s (${fault.reason}).`,
        phrase`Check that it is running, or raise ${theOption('wait')}. A fit with a checkpoint resumes from it.`,
      );
    if (now - this.since < SHOWN_MS.first || now - this.shownAt < SHOWN_MS.again) return;
    this.shownAt = now;
    this.log(
      `Waiting for Redis at ${address} (${fault.reason}), for up to ${Math.ceil((this.since + limitMs - now) / 1000)} s more`,
    );
  }
}
