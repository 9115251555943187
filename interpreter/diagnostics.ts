import type { Location } from "./actions.js";

export type Severity = "error" | "warning";
export type Level = Severity | "off";

export interface Rule {
  readonly id: string;
  readonly level: Level;
  readonly summary: string;
  /** The line cannot run as written, so a job stops on it whatever level the rule is given. */
  readonly fatal?: boolean;
}

export interface Diagnostic {
  readonly rule: string;
  readonly severity: Severity;
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly message: string;
  /** The calls that led here, innermost first. */
  readonly calls?: readonly { readonly file: string; readonly line: number; readonly subroutine: string }[];
  /** Set where this stands for several: how many there were, and the first few of their lines. */
  readonly count?: number;
  readonly lines?: readonly number[];
  /** Under the Grbl dialect: the N of the board's `error:N`. */
  readonly grblError?: number;
}

export interface LogOptions {
  /** Levels by rule id, in place of the rules' own. */
  readonly levels?: Readonly<Record<string, Level>>;
  /** The program is meant to run, so fatal rules can be neither lowered nor silenced. */
  readonly running?: boolean;
  /** How many times one message is listed before it is folded into one entry with a count. */
  readonly repeats?: number;
  /** How many different messages of one rule are kept; later ones are counted with the last. */
  readonly messages?: number;
}

interface Repeats {
  readonly first: Diagnostic[];
  count: number;
}

const LINES_KEPT = 20;
const CALLS_KEPT = 20;
const SILENCED_LINES_KEPT = 100_000;

/** Collects diagnostics in bounded memory: applies levels and silencing comments, and folds repeats. */
export class DiagnosticLog {
  errors = 0;
  warnings = 0;
  /** Every call of `report`, whatever came of it. */
  attempts = 0;
  private readonly levels: Map<string, Level>;
  private readonly running: boolean;
  private readonly repeats: number;
  private readonly messages: number;
  private readonly byRule = new Map<string, { readonly byMessage: Map<string, Repeats>; overflow?: Repeats }>();
  private readonly silenced = new Map<string, readonly string[]>();

  constructor(options: LogOptions = {}) {
    this.levels = new Map(Object.entries(options.levels ?? {}));
    this.running = options.running ?? false;
    this.repeats = options.repeats ?? 5;
    this.messages = options.messages ?? 100;
  }

  levelOf(rule: Rule): Level {
    return rule.fatal && this.running ? "error" : (this.levels.get(rule.id) ?? rule.level);
  }

  /** Silences the named rules on one line, or all of them if none is named. */
  silence(file: string, line: number, ruleIds: readonly string[]): void {
    const key = `${line}:${file}`;
    const before = this.silenced.get(key);
    const all = before?.length === 0 || ruleIds.length === 0;
    this.silenced.set(key, all ? [] : [...new Set([...(before ?? []), ...ruleIds])]);
    if (this.silenced.size > SILENCED_LINES_KEPT) this.silenced.delete(this.silenced.keys().next().value as string);
  }

  /** Returns the level that it was reported at. */
  report(rule: Rule, message: string, at: Location, column = 1, grblError?: number): Level {
    this.attempts++;
    const severity = this.levelOf(rule);
    if (severity === "off" || this.isSilenced(rule, at)) return "off";
    const repeats = this.repeatsOf(rule.id, message);
    // A line in a loop is one mistake, however often it runs.
    const { file } = at.scope;
    for (const seen of repeats.first) {
      if (seen.line === at.line && seen.file === file && seen.column === column) return severity;
    }
    repeats.count++;
    if (severity === "error") this.errors++;
    else this.warnings++;
    if (repeats.first.length < Math.max(LINES_KEPT, this.repeats)) {
      repeats.first.push({
        rule: rule.id,
        severity,
        file,
        line: at.line,
        column,
        message,
        ...(at.scope.caller && { calls: callsTo(at) }),
        ...(grblError !== undefined && { grblError }),
      });
    }
    return severity;
  }

  /** Everything reported so far, by file and line. */
  list(): Diagnostic[] {
    const all: Diagnostic[] = [];
    for (const { byMessage, overflow } of this.byRule.values()) {
      for (const { first, count } of overflow ? [...byMessage.values(), overflow] : byMessage.values()) {
        if (count > this.repeats) all.push({ ...first[0], count, lines: first.map((each) => each.line) });
        else for (const diagnostic of first) all.push(diagnostic);
      }
    }
    return all.sort((a, b) => (a.file === b.file ? a.line - b.line || a.column - b.column : a.file < b.file ? -1 : 1));
  }

  private isSilenced(rule: Rule, at: Location): boolean {
    if (this.silenced.size === 0 || (rule.fatal && this.running)) return false;
    const ruleIds = this.silenced.get(`${at.line}:${at.scope.file}`);
    return ruleIds !== undefined && (ruleIds.length === 0 || ruleIds.includes(rule.id));
  }

  private repeatsOf(ruleId: string, message: string): Repeats {
    let ofRule = this.byRule.get(ruleId);
    if (!ofRule) {
      ofRule = { byMessage: new Map() };
      this.byRule.set(ruleId, ofRule);
    }
    let repeats = ofRule.byMessage.get(message);
    if (repeats) return repeats;
    if (ofRule.byMessage.size >= this.messages) {
      ofRule.overflow ??= { first: [], count: 0 };
      return ofRule.overflow;
    }
    repeats = { first: [], count: 0 };
    ofRule.byMessage.set(message, repeats);
    return repeats;
  }
}

function callsTo(at: Location): NonNullable<Diagnostic["calls"]> {
  const calls = [];
  for (let { scope } = at; scope.caller && calls.length < CALLS_KEPT; scope = scope.caller.scope) {
    calls.push({ file: scope.caller.scope.file, line: scope.caller.line, subroutine: scope.subroutine ?? "" });
  }
  return calls;
}
