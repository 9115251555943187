import { InvalidArgumentError } from "commander";
import type { AxisValues } from "../machine/index.js";

/** Adds words such as "X10", "y=-2.5" or "X1Y2" to those before. A bare letter has the value `bare`, if there is one. */
export function axisWords(bare?: number): (text: string, before?: AxisValues) => AxisValues {
  return (text: string, before?: AxisValues): AxisValues => {
    const values: Record<string, number | undefined> = { ...before };
    const wrong = new InvalidArgumentError(
      `Expected axis words such as ${bare === undefined ? "X10 Z-2.5" : "X Y or Z5"}, each axis once.`,
    );
    const rest = text.replace(
      /([xyzabc])\s*(?:=?\s*([-+]?(?:\d+\.?\d*|\.\d+)))?\s*/gi,
      (_, letter: string, number?: string) => {
        const axis = letter.toLowerCase();
        if (axis in values || (number ?? bare) === undefined) throw wrong;
        values[axis] = Number(number ?? bare);
        return "";
      },
    );
    if (rest.trim() !== "" || text.trim() === "") throw wrong;
    return values;
  };
}
