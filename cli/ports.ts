import type { Command } from "commander";
import { json, plain, stderr, stdout } from "./output.js";

export function register(program: Command): void {
  program
    .command("ports")
    .description("list the serial ports, without opening any")
    .option("--json", "print them as JSON")
    .action(run);
}

async function run(flags: { readonly json?: boolean }): Promise<void> {
  const { listPorts } = await import("../machine/index.js");
  const ports = await listPorts();
  if (flags.json) return stdout.line(json({ version: 1, ports }));
  for (const { path, description } of ports) stdout.line(plain(`${path}  ${description}`).trimEnd());
  if (ports.length === 0) stderr.line("No serial ports were found. Check the cable and the driver, or try --port sim.");
}
