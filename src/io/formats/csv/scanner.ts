import { countLineEnds, CR, LF } from '../text/delimiters.js';

export const QUOTE = 0x22;
export const SPACE = 0x20;
export const TAB = 0x09;

/** The longest quoted field that may hold a line break. Splitting a file relies on this limit. */
export const MAX_MULTILINE_BYTES = 1024 * 1024;

/**
 * Reads the records of a text, one at a time, by RFC 4180 with the usual leniency: any line end,
 * spaces around fields, and quotes inside unquoted fields. `record-start.ts` follows the same rules.
 */
export class Scanner {
  /** The current record's fields, which are the first `width` of these. The array is used again. */
  readonly cells: string[] = [];
  width = 0;
  /** The line that the current record starts on, counted from 0. */
  line = 0;
  /** Why the current record is not sound CSV, if it is not. */
  flaw: string | undefined;
  /** Why `next` gave up before the end of the text, if it did. */
  stop: 'open quote' | 'long quote' | undefined;

  readonly #text: string;
  readonly #separator: string;
  #start = 0;
  #end = 0;
  #next = 0;
  #nextLine = 0;
  // Where each of these is found next. Keeping them means that no stretch is searched twice.
  #separatorAt = -1;
  #lfAt = -1;
  #crAt = -1;

  constructor(text: string, separator: string) {
    this.#text = text;
    this.#separator = separator;
  }

  /** The current record as it was written. */
  get source(): string {
    return this.#text.slice(this.#start, this.#end);
  }

  /** What is left once `next` has returned false: a record that did not end. */
  get rest(): string {
    return this.#text.slice(this.#start);
  }

  next(): boolean {
    const text = this.#text;
    let at = (this.#start = this.#next);
    this.line = this.#nextLine;
    if (at >= text.length) return false;
    this.flaw = undefined;

    let width = 0;
    let lineEnd = this.#lineEnd(at);
    for (;;) {
      let first = text.charCodeAt(at);
      while (first === SPACE || (first === TAB && this.#separator !== '\t')) {
        first = text.charCodeAt(++at);
      }
      let quoted: string | undefined;
      if (first === QUOTE) {
        const close = this.#closingQuote(at + 1, lineEnd);
        if (close < 0) return false;
        quoted = text.slice(at + 1, close);
        if (quoted.includes('"')) quoted = quoted.replaceAll('""', '"');
        at = close + 1;
        lineEnd = this.#lineEnd(at);
      }
      if (this.#separatorAt < at) this.#separatorAt = this.#find(this.#separator, at);
      const end = Math.min(this.#separatorAt, lineEnd);
      const bare = text.slice(at, end).trim();
      if (quoted !== undefined && bare !== '') {
        this.flaw = `field ${width + 1} has text after its closing quote`;
      }
      this.cells[width++] = quoted ?? bare;
      if (end === lineEnd) break;
      at = end + 1;
    }

    this.width = width;
    this.#end = lineEnd;
    const isCrlf = text.charCodeAt(lineEnd) === CR && text.charCodeAt(lineEnd + 1) === LF;
    this.#next = lineEnd + (isCrlf ? 2 : 1);
    this.#nextLine++;
    return true;
  }

  /** Whether the current record has nothing in any field. */
  isBlank(): boolean {
    for (let index = 0; index < this.width; index++) if (this.cells[index] !== '') return false;
    return this.flaw === undefined;
  }

  #find(character: string, from: number): number {
    const at = this.#text.indexOf(character, from);
    return at < 0 ? this.#text.length : at;
  }

  #lineEnd(from: number): number {
    if (this.#lfAt < from) this.#lfAt = this.#find('\n', from);
    if (this.#crAt < from) this.#crAt = this.#find('\r', from);
    return Math.min(this.#lfAt, this.#crAt);
  }

  #closingQuote(from: number, lineEnd: number): number {
    const text = this.#text;
    let close = this.#find('"', from);
    while (text.charCodeAt(close + 1) === QUOTE) close = this.#find('"', close + 2);
    if (close > lineEnd) {
      const field = text.slice(from, close);
      this.#nextLine += countLineEnds(field);
      if (Buffer.byteLength(field) > MAX_MULTILINE_BYTES) this.stop = 'long quote';
    }
    if (close === text.length) this.stop ??= 'open quote';
    return this.stop ? -1 : close;
  }
}
