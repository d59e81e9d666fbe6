/** The part of saxen that is used. It has no types of its own. */
declare module 'saxen' {
  type Decode = (text: string) => string;

  export class Parser {
    on(
      event: 'openTag',
      listener: (name: string, attributes: () => Record<string, string>, decode: Decode) => void,
    ): void;
    on(event: 'text', listener: (text: string, decode: Decode) => void): void;
    on(event: 'cdata' | 'closeTag', listener: (text: string) => void): void;
    write(xml: string): this;
    end(): void;
  }
}
