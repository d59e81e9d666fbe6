/** The module compiled from `kernels/sparse/`, in base 64. */
export declare const wasm: string;
/** `worker.ts` with its imports, as one script that defines `thread.run`. */
export declare const workerScript: string;
