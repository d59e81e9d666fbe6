/** How long the host waits for a device. Dawn polls while it waits, so the event loop's own idle time does not tell. */

/**
 * From here on, adds up the time in which a wait for the device is pending.
 * Gives the function that reads it, in seconds.
 */
export function timeWaits(device: GPUDevice): () => number {
  let pending = 0;
  let since = 0;
  let total = 0;
  function timed<Result>(wait: Promise<Result>): Promise<Result> {
    if (pending++ === 0) since = performance.now();
    return wait.finally(() => {
      if (--pending === 0) total += performance.now() - since;
    });
  }
  const { queue } = device;
  const workDone = queue.onSubmittedWorkDone.bind(queue);
  const createBuffer = device.createBuffer.bind(device);
  queue.onSubmittedWorkDone = (): Promise<undefined> => timed(workDone());
  // An OpenGL driver may do the work within the call.
  const submit = queue.submit.bind(queue);
  queue.submit = (commands): undefined => {
    const began = performance.now();
    submit(commands);
    if (pending === 0) total += performance.now() - began;
  };
  device.createBuffer = (descriptor): GPUBuffer => {
    const buffer = createBuffer(descriptor);
    const map = buffer.mapAsync.bind(buffer);
    buffer.mapAsync = (...range): Promise<undefined> => timed(map(...range));
    return buffer;
  };
  return () => total / 1000;
}
