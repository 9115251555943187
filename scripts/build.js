// Bundles the entry points with shared chunks: few files to load keeps start-up short, and the command and a
// plugin that imports the library still share one copy of every class.
import { chmod, rm } from "node:fs/promises";
import { build } from "esbuild";

await rm("dist", { recursive: true, force: true });
await build({
  entryPoints: ["interpreter/index.ts", "machine/index.ts", "cli/main.ts"],
  outdir: "dist",
  outbase: ".",
  chunkNames: "chunks/[name]-[hash]",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  packages: "external",
});
await chmod("dist/cli/main.js", 0o755);
