export function delay(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/** Commands wait while Redis is away. This gives up on one, with null, as it does on a failure. */
export async function withTimeout<Result>(milliseconds: number, pending: Promise<Result>): Promise<Result | null> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<null>((resolve) => {
    timer = setTimeout(resolve, milliseconds, null);
  });
  return Promise.race([pending.catch(() => null), late]).finally(() => clearTimeout(timer));
}
