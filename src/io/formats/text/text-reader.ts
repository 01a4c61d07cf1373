import { isAscii, isUtf8, transcode } from 'node:buffer';
import { HeadgateError } from '../../../model/errors.js';
import type { FileSourceOptions } from '../../files/file-source.js';
import type { Slice } from '../../files/format.js';
import { peek, type InputFile } from '../../files/input-file.js';
import { blocksOf, MAX_RECORD_BYTES } from './blocks.js';
import { countLineEnds, LINE_END, type Delimiter } from './delimiters.js';
import { encodingOf, toUtf8 } from './encodings.js';
import { originsIn } from './line-numbers.js';

/** How much of a file's start is looked at to learn how it is laid out. */
export const HEAD_BYTES = 256 * 1024;
export const REPLACEMENT = '\ufffd';

/** What every source of text takes. */
export interface TextOptions extends FileSourceOptions {
  /**
   * The encoding of files with no byte-order mark, such as `windows-1252`. If it is not given they
   * must be UTF-8. If it is, a line that is not valid in it is a reject.
   */
  readonly encoding?: string;
}

/** Whole records, decoded. */
export interface Block {
  readonly text: string;
  /** Why a record of this block that holds `REPLACEMENT` must be rejected, if any must. */
  readonly damage?: string;
  readonly isAscii?: boolean;
}

/** Reads a file, or a slice that starts and ends with a record, as blocks of text. */
export class TextReader {
  /** The line, within what is read, at which the current block starts. Its user keeps it up. */
  line = 0;
  /** The `FILE:LINE` of a line counted as `line` is. */
  readonly origin: (line: number) => Promise<string>;

  private constructor(
    file: InputFile,
    start: number,
    /** The first bytes of a whole file, as UTF-8. Empty for a slice. */
    readonly head: Buffer,
    private readonly chunks: AsyncIterable<Buffer>,
    /** Unset where UTF-8 is only assumed. */
    private readonly encoding: string | undefined,
  ) {
    this.origin = originsIn(file, start);
  }

  static async open(file: InputFile, slice: Slice | undefined, options: TextOptions) {
    if (slice) {
      const chunks = file.stream(slice.start, slice.end);
      return new TextReader(
        file,
        slice.start,
        Buffer.alloc(0),
        chunks,
        options.encoding && 'utf-8',
      );
    }
    const stored = await peek(file.content(), HEAD_BYTES);
    try {
      const { name, skip } = encodingOf(stored.head, file.path, options.encoding);
      const utf8 = name === 'utf-8' ? withoutFirst(skip, stored.all) : toUtf8(stored.all, name);
      const { head, all } = await peek(utf8, HEAD_BYTES);
      const known = name === 'utf-8' ? options.encoding && name : name;
      return new TextReader(file, 0, head.subarray(0, HEAD_BYTES), all, known);
    } catch (error) {
      await stored.all.return?.();
      throw error;
    }
  }

  async *blocks(delimiter: Delimiter = LINE_END): AsyncGenerator<Block> {
    const tooLong = () => this.failTooLong(this.line);
    for await (const bytes of blocksOf(this.chunks, delimiter, tooLong)) {
      if (isAscii(bytes)) yield { text: bytes.toString('latin1'), isAscii: true };
      else yield await this.decode(bytes);
    }
  }

  /** Lets go of the file, for a user that stops before it has asked for a block. */
  async close(): Promise<void> {
    await this.chunks[Symbol.asyncIterator]().return?.();
  }

  async fail(code: string, line: number, problem: string): Promise<never> {
    throw new HeadgateError(code, `${await this.origin(line)} ${problem}`);
  }

  failTooLong(line: number): Promise<never> {
    const problem = `starts a record that is over the limit of ${MAX_RECORD_BYTES / 2 ** 20} MiB.`;
    return this.fail('record_too_long', line, problem);
  }

  private async decode(bytes: Buffer): Promise<Block> {
    const isValid = isUtf8(bytes);
    // The way through UTF-16 is about four times as fast as V8's own decoder.
    const text = isValid
      ? transcode(bytes, 'utf8', 'utf16le').toString('utf16le')
      : bytes.toString();
    const { encoding } = this;
    // A conversion has left its marks in valid UTF-8. Otherwise a U+FFFD may be the file's own.
    const converted = encoding !== undefined && encoding !== 'utf-8';
    if (converted ? !text.includes(REPLACEMENT) : isValid) return { text };
    if (encoding) return { text, damage: `it is not valid ${encoding}; check \`encoding\`` };

    const at = text.indexOf(REPLACEMENT);
    const around = JSON.stringify(text.slice(Math.max(0, at - 20), at + 20));
    return this.fail(
      'ambiguous_encoding',
      this.line + countLineEnds(text.slice(0, at)),
      `is not valid UTF-8, near ${around}, and a file does not say which code page it is in. ` +
        'Set `encoding` to that code page (windows-1252 for Western European text from Windows), ' +
        'or to utf-8 to have such lines rejected.',
    );
  }
}

async function* withoutFirst(bytes: number, chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let left = bytes;
  for await (const chunk of chunks) {
    yield chunk.subarray(left);
    left = Math.max(0, left - chunk.length);
  }
}
