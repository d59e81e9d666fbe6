/**
 * How long a test waits for anything. It ends a test that hangs, and measures nothing: the slowest test takes a twentieth of it.
 * Speed is checked in bench/.
 */
export const HANG_MS = 600000;
