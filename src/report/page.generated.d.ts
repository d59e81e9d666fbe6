/** `page.ts` with its imports, as one script. */
export declare const script: string;
export declare const style: string;
