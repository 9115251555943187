import { labelOf, normalName, type ParameterName, type Parameters } from "./parameters.js";
import type { Run } from "./run.js";

/** Gives parameters their first values, and says why if one cannot be set. */
export function preset(values: Readonly<Record<string, number>>, run: Run, parameters: Parameters): string | undefined {
  const unread = new Map<ParameterName, boolean>();
  for (const [written, value] of Object.entries(values)) {
    const bare = normalName(written).replace(/^#?<(.*)>$|^#/, "$1");
    const name = /^\d+$/.test(bare) ? Number(bare) : bare;
    try {
      run.setParameter(name, value);
    } catch (error) {
      return `cannot set ${written}: ${(error as Error).message}`;
    }
    if (!parameters.isSystem(name)) unread.set(name, false);
  }
  if (unread.size > 0) parameters.unread = unread;
  return undefined;
}

/** A misspelt name would otherwise leave the program to cut with its default. */
export function describeUnread({ unread }: Parameters): string[] {
  return [...(unread ?? [])].map(([name, replaced]) => {
    const why = replaced ? "sets it before reading it" : "never reads it";
    return `the value given for ${labelOf(name)} has no effect: the program ${why}`;
  });
}
