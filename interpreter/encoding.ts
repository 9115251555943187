import type { Source } from "./source.js";

const utf8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

/** UTF-8, or failing that a legacy code page. Only comments hold such bytes, so a wrong guess moves nothing. */
export function decodeLine(bytes: Uint8Array): string {
  try {
    return utf8.decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

function readFully(source: Source, into: Uint8Array, position: number): number {
  let filled = 0;
  for (let count = -1; count !== 0 && filled < into.length; filled += count) {
    count = source.read(into.subarray(filled), position + filled);
  }
  return filled;
}

/** The source as bytes in which ASCII is ASCII: no byte-order mark, and UTF-16 turned into UTF-8. */
export function withoutMarks(source: Source): Source {
  const sample = new Uint8Array(512);
  const head = sample.subarray(0, readFully(source, sample, 0));
  if (head[0] === 0xef && head[1] === 0xbb && head[2] === 0xbf) {
    return { name: source.name, read: (into: Uint8Array, position: number): number => source.read(into, position + 3) };
  }
  if (head[0] === 0xff && head[1] === 0xfe) return fromUtf16(source, "utf-16le", 2);
  if (head[0] === 0xfe && head[1] === 0xff) return fromUtf16(source, "utf-16be", 2);
  let little = 0;
  let big = 0;
  for (let at = 0; at + 1 < head.length; at += 2) {
    if (head[at] !== 0 && head[at + 1] === 0) little++;
    if (head[at] === 0 && head[at + 1] !== 0) big++;
  }
  // Without a mark, UTF-16 shows as text with a NUL in every other place. Padding makes one such pair at most.
  if (Math.max(little, big) < Math.max(2, head.length / 16) || Math.min(little, big) * 8 > little + big) return source;
  return fromUtf16(source, little > big ? "utf-16le" : "utf-16be", 0);
}

const PAGE_BYTES = 1 << 16;

/** Converts a page at a time, and remembers where each page begins so that loops can seek back. */
function fromUtf16(source: Source, encoding: "utf-16le" | "utf-16be", markBytes: number): Source {
  const decoder = new TextDecoder(encoding, { ignoreBOM: true });
  const raw = new Uint8Array(PAGE_BYTES);
  const pages = [{ raw: markBytes, converted: 0 }];
  const convert = (index: number): Uint8Array => {
    let length = readFully(source, raw, pages[index].raw) & ~1;
    const lastHighByte = raw[encoding === "utf-16le" ? length - 1 : length - 2];
    const splitsPair = length === PAGE_BYTES && (lastHighByte & 0xfc) === 0xd8;
    if (splitsPair) length -= 2;
    const page = new TextEncoder().encode(decoder.decode(raw.subarray(0, length)));
    pages[index + 1] = { raw: pages[index].raw + length, converted: pages[index].converted + page.length };
    return page;
  };
  return {
    name: source.name,
    read(into: Uint8Array, position: number): number {
      for (let index = pages.findLastIndex((page) => page.converted <= position); ; index++) {
        const page = convert(index);
        const from = position - pages[index].converted;
        if (page.length === 0) return 0;
        if (from >= page.length) continue;
        const piece = page.subarray(from, from + into.length);
        into.set(piece);
        return piece.length;
      }
    },
  };
}
