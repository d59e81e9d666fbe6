import { DeviceError, type Warning } from '../errors.js';
import { hostLoop } from './host-loop.js';
import type {
  Assignment,
  BackendName,
  Batch,
  Loop,
  LoopPlan,
  Prototypes,
  Recipe,
  ReductionName,
  Session,
  SessionRequest,
  Sums,
} from './passes.js';

export interface Plan {
  /** The back ends to use, each when the one before has failed for good. */
  backends: readonly BackendName[];
  /** Whether a lost device can be replaced. The caller's own cannot. */
  renewable: boolean;
  open(backend: BackendName, request: SessionRequest): Promise<Session>;
}

/** On one back end. */
const MOST_RETRIES = 3;
/** After memory has run out, no row stays resident, and the other budgets shrink by this factor. */
const SHRINK = 4;
const LARGEST_TILE = 2 ** 27;

/** A session that outlives the faults of its back end. A failed pass gives no result, so it is simply run again. */
export class RecoveringSession implements Session {
  private session: Session | undefined;
  private place: number = 0;
  private retries: number = 0;
  private request: SessionRequest;
  epsilon: number = Number.EPSILON;

  constructor(
    private readonly plan: Plan,
    private readonly original: SessionRequest,
    private readonly warnings: Warning[],
  ) {
    this.request = original;
  }

  get backend(): BackendName {
    return this.plan.backends[this.place];
  }

  sweep(recipe: Recipe, prototypes: Prototypes): Promise<Sums> {
    return this.attempt((session) => session.sweep(recipe, prototypes));
  }

  assign(recipe: Recipe, prototypes: Prototypes, into: Assignment): Promise<void> {
    return this.attempt((session) => session.assign(recipe, prototypes, into));
  }

  pairwise(reduction: ReductionName, targets: Prototypes): Promise<ArrayLike<number>> {
    return this.attempt((session) => session.pairwise(reduction, targets));
  }

  /** After a fault, the loop is made anew from the last batch that came back. */
  async loop(plan: LoopPlan): Promise<Loop | null> {
    let made = await this.attempt(async (session) => ({ session, loop: await session.loop?.(plan) }));
    if (!made.loop) return null;
    let { start } = plan;
    const advance = async (session: Session, iterations: number): Promise<Batch> => {
      if (made.session !== session) made = { session, loop: await session.loop?.({ ...plan, start }) };
      made.loop ??= hostLoop(session, { ...plan, start });
      const batch = await made.loop.advance(iterations);
      start = batch.prototypes;
      return batch;
    };
    return { advance: (iterations) => this.attempt((session) => advance(session, iterations)) };
  }

  async close(): Promise<void> {
    const { session } = this;
    this.session = undefined;
    await session?.close();
  }

  async attempt<Result>(work: (session: Session) => Promise<Result>): Promise<Result> {
    for (;;) {
      try {
        this.session ??= await this.plan.open(this.backend, this.request);
        this.epsilon = this.session.epsilon;
        return await work(this.session);
      } catch (error) {
        if (!(error instanceof DeviceError)) throw error;
        await this.close();
        this.recover(error);
      }
    }
  }

  private recover(error: DeviceError): void {
    const { backend, request, plan } = this;
    const { fault } = error;
    const retry = this.retries++ < MOST_RETRIES;
    if (retry && error.code === 'out-of-memory') {
      const { window, tile } = request.budget;
      const budget = {
        ...request.budget,
        resident: 0,
        window: window / SHRINK,
        tile: Math.min(tile, LARGEST_TILE) / SHRINK,
      };
      this.request = { ...request, budget };
      this.warnings.push({
        code: 'smaller-shards',
        message: `${fault} The work went on in smaller shards, read from disk.`,
      });
    } else if (retry && error.code === 'device-lost' && plan.renewable) {
      this.warnings.push({ code: 'device-replaced', message: `${fault} The work went on with a new one.` });
    } else {
      if (this.place + 1 === plan.backends.length) throw error;
      [this.place, this.retries, this.request] = [this.place + 1, 0, this.original];
      this.warnings.push({
        code: 'backend-changed',
        message: `${fault} The work went on with ${this.backend} in place of ${backend}.`,
      });
    }
  }
}
