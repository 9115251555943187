import { AXES, copy, MM_PER_INCH, type Vector, Z, ZERO } from "./vector.js";

export interface Tool {
  readonly number: number;
  readonly pocket: number;
  readonly diameter: number;
  /** Z is the tool's length. */
  readonly offset: Vector;
  readonly description: string;
}

export function blankTool(number: number): Tool {
  return { number, pocket: number, diameter: 0, offset: ZERO, description: "" };
}

const WORD = /\s*([A-Z])\s*([+-]?(?:\d+(?:\.\d*)?|\.\d+))/iy;
const UNITS = /^\s*;\s*units\s*[:=]?\s*(inch(?:es)?|in|mm)\s*$/i;
const LETTERS = "TPDXYZABCUVWIJQ";

/**
 * Reads LinuxCNC's .tbl format. Its lengths are in the machine's units, which on Grbl are millimetres; after a
 * line `;units: inch` they are inches. Throws an Error that names the line.
 */
export function parseToolTable(text: string): Tool[] {
  const tools = new Map<number, Tool>();
  let unit = 1;
  for (const [index, line] of text.split(/\r\r\n|\r\n|\r|\n/).entries()) {
    const units = UNITS.exec(line);
    if (units) unit = units[1].toLowerCase() === "mm" ? 1 : MM_PER_INCH;
    try {
      const tool = parseTool(line, unit);
      if (tool && tools.has(tool.number)) throw new Error(`tool ${tool.number} is listed twice`);
      if (tool) tools.set(tool.number, tool);
    } catch (error) {
      throw new Error(`line ${index + 1}: ${(error as Error).message}`);
    }
  }
  return [...tools.values()];
}

function parseTool(line: string, unit: number): Tool | undefined {
  const [written, ...comment] = line.split(";");
  const text = written.trim();
  if (text === "") return undefined;
  const words = new Map<string, number>();
  for (let at = 0; at < text.length; at = WORD.lastIndex) {
    WORD.lastIndex = at;
    const word = WORD.exec(text);
    const letter = word?.[1].toUpperCase() ?? "?";
    if (text[at] === ",") throw new Error("a number has a decimal comma: write a point");
    if (!word || !LETTERS.includes(letter) || !(Math.abs(Number(word[2])) < 1e7)) {
      throw new Error(`expected a word such as T1, D6 or Z-2.5 at "${text.slice(at, at + 20).trim()}"`);
    }
    if (words.has(letter)) throw new Error(`${letter} is given twice`);
    words.set(letter, Number(word[2]));
  }
  const number = words.get("T") ?? -1;
  if (!Number.isInteger(number) || number < 0) throw new Error("each tool needs a whole number, as in T1");
  const offset = copy(ZERO);
  for (const [axis, letter] of [...AXES].entries()) offset[axis] = (words.get(letter) ?? 0) * (axis <= Z ? unit : 1);
  const diameter = (words.get("D") ?? 0) * unit;
  return { number, pocket: words.get("P") ?? number, diameter, offset, description: comment.join(";").trim() };
}
