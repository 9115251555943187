import { Lines, type Source } from "../../interpreter/index.js";
import { InputError } from "../../machine/index.js";
import { grouped } from "./wording.js";

const MOST_LINES = 5_000_000;
const MOST_MIB = 200;
const LF = 10;

/** A file as the listing wants it: in UTF-8, and split into the same lines as the interpreter's. */
export function textOf(source: Source): Uint8Array {
  const lines = new Lines(source);
  const { bytes } = lines;
  let text = Buffer.allocUnsafe(1 << 20);
  let length = 0;
  while (lines.next()) {
    if (lines.number > MOST_LINES || length > MOST_MIB * 2 ** 20) {
      const limit = `${grouped(MOST_LINES)} lines or ${MOST_MIB} MiB`;
      throw new InputError(`cannot preview ${source.name} as a page: it has more than ${limit}`);
    }
    const { start, end } = lines;
    // A byte of a legacy code page takes up to three in UTF-8.
    if (length + 3 * (end - start) >= text.length) text = Buffer.concat([text], 2 * text.length);
    let at = start;
    for (; at < end && bytes[at] < 128; at++) text[length + at - start] = bytes[at];
    length += at === end ? end - start : text.write(lines.text(), length);
    text[length++] = LF;
  }
  return text.subarray(0, length);
}
