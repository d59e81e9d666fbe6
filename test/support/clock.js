import { onTestFinished, vi } from 'vitest';

/** Stops the clock that the product reads, until the test ends. It then moves only as the test sets `now`. */
export function stopClock() {
  const clock = { now: 0 };
  const spy = vi.spyOn(performance, 'now').mockImplementation(() => clock.now);
  onTestFinished(() => spy.mockRestore());
  return clock;
}

/** Puts a function around a method, until the test ends. It gets the call of the real one, and then the arguments. */
export function intercept(object, method, around) {
  const real = object[method];
  const spy = vi.spyOn(object, method).mockImplementation(function (...given) {
    return around.call(this, () => real.apply(this, given), ...given);
  });
  onTestFinished(() => spy.mockRestore());
}
