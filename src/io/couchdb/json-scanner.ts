const QUOTE = 0x22;
const COMMA = 0x2c;
const BACKSLASH = 0x5c;
const SPACE = 0x20;
const OPEN_ARRAY = 0x5b;
const CLOSE_ARRAY = 0x5d;
const OPEN_OBJECT = 0x7b;
const CLOSE_OBJECT = 0x7d;

/**
 * Walks JSON and cuts values out as text. `JSON.parse` cannot: it rounds big integers, turns `1.0`
 * into `1` and reorders numeric keys. Text that ends too soon is a `SyntaxError`.
 */
export class JsonScanner {
  private at = 0;

  constructor(private readonly source: string) {}

  /** Steps into an object or array, and tells whether it has any members. */
  enter(bracket: '{' | '['): boolean {
    this.expect(bracket);
    const next = this.peek();
    if (next !== CLOSE_OBJECT && next !== CLOSE_ARRAY) return true;
    this.at++;
    return false;
  }

  /** After a member: moves to the next one, or out of the object or array. */
  more(bracket: '}' | ']'): boolean {
    const another = this.peek() === COMMA;
    if (another) this.at++;
    else this.expect(bracket);
    return another;
  }

  /** The name of an object's next member. */
  name(): string {
    const name = this.string();
    this.expect(':');
    return name;
  }

  /** The next value, decoded if it is a string. */
  string(): string {
    if (this.peek() !== QUOTE) return this.text();
    const start = this.at;
    this.at = this.endOfString(start);
    const inner = this.source.slice(start + 1, this.at - 1);
    return inner.includes('\\') ? (JSON.parse(`"${inner}"`) as string) : inner;
  }

  /** The next value, exactly as it is written. */
  text(): string {
    const first = this.peek();
    const start = this.at;
    if (first === QUOTE) this.at = this.endOfString(start);
    else if (first === OPEN_OBJECT || first === OPEN_ARRAY) this.at = this.endOfNested(start);
    else this.at = this.endOfWord(start);
    return this.source.slice(start, this.at);
  }

  end(): void {
    if (!Number.isNaN(this.peek())) throw this.broken();
  }

  private peek(): number {
    while (this.source.charCodeAt(this.at) <= SPACE) this.at++;
    return this.source.charCodeAt(this.at);
  }

  private expect(mark: string): void {
    if (this.peek() !== mark.charCodeAt(0)) throw this.broken();
    this.at++;
  }

  private endOfString(start: number): number {
    const { source } = this;
    for (let at = start + 1; at < source.length; at++) {
      const code = source.charCodeAt(at);
      if (code === QUOTE) return at + 1;
      if (code === BACKSLASH) at++;
    }
    throw this.broken();
  }

  private endOfNested(start: number): number {
    const { source } = this;
    let depth = 0;
    for (let at = start; at < source.length;) {
      const code = source.charCodeAt(at);
      at = code === QUOTE ? this.endOfString(at) : at + 1;
      if (code === OPEN_OBJECT || code === OPEN_ARRAY) depth++;
      else if ((code === CLOSE_OBJECT || code === CLOSE_ARRAY) && --depth === 0) return at;
    }
    throw this.broken();
  }

  private endOfWord(start: number): number {
    let at = start;
    let code = this.source.charCodeAt(at);
    while (code > SPACE && code !== COMMA && code !== CLOSE_OBJECT && code !== CLOSE_ARRAY) {
      code = this.source.charCodeAt(++at);
    }
    if (at === start) throw this.broken();
    return at;
  }

  private broken(): SyntaxError {
    return new SyntaxError(`the JSON is broken from character ${this.at} of ${this.source.length}`);
  }
}
