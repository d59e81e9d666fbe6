/** The files in `shaders/` that plain c-means does not need. */
export declare const shaders: Record<string, string>;
