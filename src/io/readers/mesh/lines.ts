import { Scanner } from '../../text.ts';

const [LINE_FEED, RETURN, SPACE, HASH, BACKSLASH] = [...'\n\r #\\'].map((c) => c.charCodeAt(0));

/** Reads text in which a statement is a line, "#" starts a comment, and a final backslash continues the line. */
export class LineScanner extends Scanner {
  /** Skips blanks, and tells whether this line has another word. */
  moreOnLine(): boolean {
    const { bytes } = this;
    for (; this.at < bytes.length; this.at++) {
      const byte = bytes[this.at];
      if (byte === BACKSLASH && isLineEnd(bytes[this.at + 1])) {
        this.at += bytes[this.at + 1] === RETURN && bytes[this.at + 2] === LINE_FEED ? 2 : 1;
      } else if (byte > SPACE || isLineEnd(byte)) return byte > SPACE && byte !== HASH;
    }
    return false;
  }

  skipLine(): void {
    while (this.at < this.bytes.length && !isLineEnd(this.bytes[this.at])) this.at++;
  }

  /** Skips blank lines and comments, and tells whether anything follows. */
  override more(): boolean {
    while (super.more() && this.bytes[this.at] === HASH) this.skipLine();
    return this.at < this.bytes.length;
  }
}

const isLineEnd = (byte: number): boolean => byte === LINE_FEED || byte === RETURN;
