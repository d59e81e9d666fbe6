/** A wrong result fails the benchmark. */
export function insist(holds: boolean, fault: string): void {
  if (!holds) throw new Error(`Wrong result: ${fault}.`);
}

/** A missed target is only printed. */
export function verdict(met: boolean): string {
  return met ? 'met' : 'MISSED';
}
