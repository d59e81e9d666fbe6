/**
 * How long a test waits for anything. It ends a test that hangs, and measures nothing: the slowest test takes a
 * twentieth of it. Speed is checked in bench/. `HANG_SECONDS` shortens it, to see a failure sooner.
 */
export const HANG_MS = 1000 * Number(process.env.HANG_SECONDS ?? 600);
