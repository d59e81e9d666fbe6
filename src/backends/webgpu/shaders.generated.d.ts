/** The files of `shaders/` without their comments, by path without the extension. */
export declare const shaders: Record<string, string>;
