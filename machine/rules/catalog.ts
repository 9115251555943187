import type { Level, Rule } from "../../interpreter/diagnostics.js";
import { VERBATIM_RULES } from "../../interpreter/grbl/verbatim.js";
import { LANGUAGE_RULES } from "../../interpreter/rules.js";

function rule(id: string, level: Level, summary: string): Rule {
  return { id, level, summary };
}

/** The board would reject the line, so lowering the rule could only move the failure into the cut. */
function fatal(id: string, summary: string): Rule {
  return { id, level: "error", summary, fatal: true };
}

/** What a valid program can still get wrong, in the shop and on a given machine. */
export const MACHINE_RULES = {
  spindleOff: rule("spindle-off", "warning", "A cut with the spindle off or at S0"),
  toolChangeSpindle: rule("tool-change-spindle-on", "warning", "A tool change with the spindle on"),
  spindleLeftOn: rule("spindle-left-on", "warning", "A program that ends with the spindle on"),
  rapidInStock: rule("rapid-in-stock", "warning", "A sideways rapid below the stock's top"),
  noUnits: rule("no-units", "warning", "Motion before G20 or G21"),
  longDwell: rule("long-dwell", "warning", "A dwell so long that milliseconds were probably meant"),
  feedTooHigh: rule("feed-too-high", "warning", "A feed above the machine's maximum"),
  speedTooHigh: rule("speed-too-high", "warning", "A spindle speed or laser power above the machine's maximum"),
  missingAxis: fatal("missing-axis", "An axis that the machine lacks"),
  missingCoolant: fatal("missing-coolant", "A coolant output that the machine lacks"),
  homingDisabled: fatal("homing-disabled", "$H on a machine without homing"),
  jobTooLarge: rule("job-too-large", "error", "A job larger than the machine's travel"),
  outsideTravel: rule("outside-travel", "error", "A point outside a homed machine's travel"),
  unhomedMove: rule("unhomed-move", "warning", "G28, G30 or G53 on a machine without homing"),
  moveToSwitch: rule("move-to-switch", "warning", "G28, G30 or G53 aimed at where a homing switch sits"),
} as const;

/** Every rule, with its default level. */
export const RULES: readonly Rule[] = [LANGUAGE_RULES, MACHINE_RULES, VERBATIM_RULES].flatMap((rules) =>
  Object.values(rules),
);
