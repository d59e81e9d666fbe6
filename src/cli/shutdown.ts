/** Ending early: on a signal, or when the reader of standard output has gone. */

let lastWords: (() => Promise<void>) | undefined;

/** Gives a command the time to save its work. A second signal does not wait. */
export function beforeLeaving(finish: () => Promise<void>): void {
  lastWords = finish;
}

/** Leaving through `exit` removes half-written files and restores the cursor. */
export async function leave(status: number, report: (error: unknown) => number): Promise<never> {
  const finish = lastWords;
  lastWords = undefined;
  process.exit(await (finish?.() ?? Promise.resolve()).then(() => status, report));
}
