import type { Warning } from '../errors.js';
import type { Points } from '../math/arrays.js';
import type { ListPasses } from './list-passes.js';
import type { Loop, LoopPlan } from './loop.js';
import {
  type Assignment,
  type BufferAssignment,
  forIncompleteRows,
  type Prototypes,
  type Recipe,
  type ReductionName,
  type Sums,
} from './passes.js';
import { recoveringLoop } from './recovering-loop.js';
import { FaultTolerant } from './recovery.js';
import type { ChosenSession, Session, SessionRequest } from './session.js';
import type { ListOutputs, ListRecipe } from './short-lists.js';

/** The most targets of a pairwise pass that holds a row's distances from all of them. */
const MOST_TARGETS = 2048;

function hasShortList(recipe: Recipe): recipe is ListRecipe {
  return recipe.shortList !== undefined;
}

export class FaultTolerantSession extends FaultTolerant<Session, SessionRequest> implements ChosenSession {
  private lists: ListPasses | undefined;

  /** The session for a call that does not own it, and so cannot close it. Faults go to `warnings` from now on. */
  lendTo(warnings: Warning[]): ChosenSession {
    this.warnings = warnings;
    const close = async (): Promise<void> => {};
    return new Proxy(this, {
      get: (session, key) => {
        const member = Reflect.get(session, key);
        return key === 'close' ? close : typeof member === 'function' ? member.bind(session) : member;
      },
    });
  }

  async sweep(recipe: Recipe, prototypes: Prototypes): Promise<Sums> {
    if (hasShortList(recipe)) return (await this.listPasses()).sweep(recipe, prototypes);
    return this.attempt((session) => session.sweep(this.suited(recipe), prototypes));
  }

  async assign(recipe: Recipe, prototypes: Prototypes, into: Assignment): Promise<void> {
    if (this.lists?.recall(recipe, prototypes, into)) return;
    if (hasShortList(recipe)) return (await this.listPasses()).assign(recipe, prototypes, into);
    return this.attempt((session) => session.assign(this.suited(recipe), prototypes, into));
  }

  searchLists(recipe: ListRecipe, prototypes: Prototypes, into: ListOutputs): Promise<void> {
    return this.attempt((session) => {
      // An attempt that has failed may have added to them.
      for (const sums of into.sums ? [...into.sums.tallies, into.sums.moments] : []) sums.fill(0);
      return session.searchLists({ ...recipe, ...this.suited(recipe) }, prototypes, into);
    });
  }

  async assignToBuffers(recipe: Recipe, prototypes: Prototypes, into: BufferAssignment): Promise<boolean> {
    if (hasShortList(recipe)) return false;
    return this.attempt(async (session) => session.assignToBuffers?.(this.suited(recipe), prototypes, into) ?? false);
  }

  async pairwise(reduction: ReductionName, targets: Prototypes): Promise<ArrayLike<number>> {
    if (reduction === 'nearest' && targets.clusters > MOST_TARGETS) return (await this.listPasses()).nearest(targets);
    return this.attempt((session) => session.pairwise(reduction, targets));
  }

  orthants(queries: Points, k: number): Promise<Int32Array | undefined> {
    return this.attempt(async (session) => session.orthants?.(queries, k));
  }

  async loop(plan: LoopPlan): Promise<Loop | null> {
    if (hasShortList(plan.recipe)) return null;
    return recoveringLoop<Session>(this, (session, rest) => session.loop?.(rest), this, {
      ...plan,
      recipe: this.suited(plan.recipe),
    });
  }

  private async listPasses(): Promise<ListPasses> {
    const { ListPasses } = await import('./list-passes.js');
    this.lists ??= new ListPasses(this, this.request.dataset.rows);
    return this.lists;
  }

  private suited(recipe: Recipe): Recipe {
    return this.request.dataset.hasMissing && recipe.distance !== 'partial' ? forIncompleteRows(recipe) : recipe;
  }
}
