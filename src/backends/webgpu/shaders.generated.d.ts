/** The files in `shaders/` that plain c-means needs, by their paths without the extension. */
export declare const shaders: Partial<Record<string, string>>;
