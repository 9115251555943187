import { type Command, InvalidArgumentError } from "commander";
import { parseCount } from "./options.js";

export interface PortFlags {
  readonly port?: string;
  readonly baud?: number;
  readonly machine?: string;
}

export function addPortOptions(command: Command): Command {
  return command
    .option("--port <port>", "a serial device, tcp://HOST:PORT, or sim for the built-in simulator")
    .option("--baud <rate>", "the serial port's speed (default: 115200)", parseAbove0);
}

/** For the commands that run no program. */
export function addBoardOptions(command: Command): Command {
  return addPortOptions(command).option("--machine <file>", "the machine that --port sim pretends to be");
}

export function parseAbove0(text: string): number {
  if (parseCount(text) === 0) throw new InvalidArgumentError("Expected a whole number above zero.");
  return Number(text);
}
