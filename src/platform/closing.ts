const forgotten: FinalizationRegistry<() => unknown> = new FinalizationRegistry((close) => {
  // Nobody is left to hear of a failure.
  Promise.resolve()
    .then(close)
    .catch(() => {});
});

/** Gives the function that calls `close` once. If nobody calls it, `close` is called when `owner` is collected. */
export function closing<Result>(owner: object, close: () => Result): () => Result {
  const token = {};
  let result: Result;
  forgotten.register(owner, close, token);
  return (): Result => {
    if (forgotten.unregister(token)) result = close();
    return result;
  };
}
