import type { Budget } from '../data/memory.js';
import { DeviceError, type Warning } from '../errors.js';
import type { BackendName, Session } from './session.js';

export interface FallbackPlan<Resource, Request> {
  /** The back ends to use, each when the one before has failed for good. */
  backends: readonly BackendName[];
  /** Why the first was chosen, as a sentence. */
  reason: string;
  /** Whether a lost device can be replaced. The caller's own cannot. */
  renewable: boolean;
  open(backend: BackendName, request: Request): Promise<Resource>;
}

/** The most retries on one back end. */
const MOST_RETRIES = 3;
/** The factor by which the budgets shrink after memory has run out. No row then stays resident. */
const SHRINK = 4;
const LARGEST_TILE = 2 ** 27;

/** Some part of a back end, made to outlive its faults. A failed pass gives no result, so it is simply run again. */
export class FaultTolerant<Resource extends Pick<Session, 'epsilon' | 'close'>, Request extends { budget: Budget }> {
  private resource: Resource | undefined;
  private backendIndex: number = 0;
  private retries: number = 0;
  protected request: Request;
  epsilon: number = Number.EPSILON;
  /** Why the back end that is in use was chosen, as a sentence. */
  reason: string;

  constructor(
    private readonly plan: FallbackPlan<Resource, Request>,
    private readonly original: Request,
    protected warnings: Warning[],
  ) {
    this.request = original;
    this.reason = plan.reason;
  }

  get backend(): BackendName {
    return this.plan.backends[this.backendIndex];
  }

  async close(): Promise<void> {
    const { resource } = this;
    this.resource = undefined;
    await resource?.close();
  }

  async attempt<Result>(work: (resource: Resource) => Promise<Result>): Promise<Result> {
    for (;;) {
      try {
        this.resource ??= await this.plan.open(this.backend, this.request);
        this.epsilon = this.resource.epsilon;
        return await work(this.resource);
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
      if (this.backendIndex + 1 === plan.backends.length) throw error;
      this.backendIndex++;
      this.retries = 0;
      this.request = this.original;
      this.reason = `${fault} The work went on with ${this.backend} in place of ${backend}.`;
      this.warnings.push({ code: 'backend-changed', message: this.reason });
    }
  }
}
