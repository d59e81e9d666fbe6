/** The loop of `serve`. It reads requests while earlier ones run, and ends with its input or its parent. */

import { platform } from '#platform';
import { InputError, type Warning } from '../../errors.js';
import { standardOutput } from '../../platform/descriptors.js';
import { show, suggest } from '../../text.js';
import { bytesIn } from './arrays.js';
import { type Lane, MemoryBudget } from './budget.js';
import { CALLS } from './calls.js';
import { StandardInput } from './input.js';
import { diagnosticOf, errorOf, PROTOCOL_VERSION, type Request, readRequest, send } from './messages.js';
import { Models } from './models.js';

const PARENT_CHECK_MS = 500;
/** The calls whose time goes by the size of their arrays, and the most bytes of a small one. */
const SMALL = { calls: ['catalog', 'predict', 'load', 'save'], bytes: 2 ** 20 };

function laneOf({ header, arrays }: Request): Lane {
  const bytes = arrays.reduce((total, array) => total + bytesIn(array), 0);
  return SMALL.calls.includes(header.call) && bytes <= SMALL.bytes && Object(header.data).kind !== 'file'
    ? 'small'
    : 'large';
}

class Server {
  private readonly running: Map<number, AbortController> = new Map();
  private readonly models: Models = new Models();

  constructor(private readonly budget: MemoryBudget) {}

  /** Answers a request with its result or its error. A request to cancel has no answer of its own. */
  async answer(request: Request): Promise<void> {
    const { id, call } = request.header;
    const cancelling = new AbortController();
    try {
      if (call === 'cancel') return this.running.get(id)?.abort();
      this.running.set(id, cancelling);
      send({ id, result: await this.run(request, cancelling.signal) });
    } catch (error) {
      const cancelled = { kind: 'cancelled', code: 'cancelled', message: 'The call was cancelled.' };
      send({ id, error: cancelling.signal.aborted ? { ...cancelled, parts: [cancelled.message] } : errorOf(error) });
    } finally {
      if (this.running.get(id) === cancelling) this.running.delete(id);
      for (const array of request.arrays) array.close();
    }
  }

  private run(request: Request, signal: AbortSignal): Promise<unknown> {
    const { id, call, version } = request.header;
    if (version !== PROTOCOL_VERSION)
      throw new InputError(
        'other-version',
        `The message has version ${show(version)}, and this release speaks ${PROTOCOL_VERSION}.`,
      );
    if (!Object.hasOwn(CALLS, call))
      throw new InputError('invalid-message', `There is no call ${show(call)}. ${suggest(call, Object.keys(CALLS))}`);
    const told = new Set<Warning>();
    function warn(warnings: readonly Warning[]): void {
      for (const warning of warnings.filter((own) => !told.has(own))) {
        told.add(warning);
        send({ id, warning: diagnosticOf(warning) });
      }
    }
    const progress = (own: object): void => send({ id, progress: own });
    return this.budget.inTurn(laneOf(request), signal, (memory) =>
      CALLS[call]({ request, models: this.models, signal, memory, warn, progress }),
    );
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'ESRCH';
  }
}

/** Ends this process once its parent has gone. An orphan gets another parent, except on Windows. */
function followParent(): void {
  const parent = process.ppid;
  const check = (): void => {
    if (process.ppid !== parent || !isRunning(parent)) process.exit(0);
  };
  setInterval(check, PARENT_CHECK_MS).unref();
}

export async function serve(memoryLimit: number = platform.memoryBytes): Promise<never> {
  const input = new StandardInput();
  const budget = new MemoryBudget(memoryLimit);
  const server = new Server(budget);
  followParent();
  let answered: Promise<unknown> = Promise.resolve();
  for (let request = await readRequest(input, budget); request; request = await readRequest(input, budget)) {
    const answer = server.answer(request);
    answered = answered.then(() => answer);
  }
  await answered;
  await new Promise((resolve) => standardOutput().write('', resolve));
  process.exit(0);
}
