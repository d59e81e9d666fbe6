/** Ending early: on a signal, or when the reader of standard output has gone. */

let shutdownHook: (() => Promise<void>) | undefined;

/** Gives a command the time to save its work. A second signal does not wait. */
export function onShutdown(finish: () => Promise<void>): void {
  shutdownHook = finish;
}

/**
 * Runs the shutdown hook, and ends the process. Leaving through `exit` removes half-written files and restores the
 * cursor.
 */
export async function shutDown(status: number, report: (error: unknown) => number): Promise<never> {
  const finish = shutdownHook;
  shutdownHook = undefined;
  process.exit(await (finish?.() ?? Promise.resolve()).then(() => status, report));
}
