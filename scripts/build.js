// Bundles the entry points with shared chunks: few files to load keeps start-up short, and the command and a
// plugin that imports the library still share one copy of every class.
import { chmod, copyFile, readFile, rm } from "node:fs/promises";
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

// The preview's page is bundled apart, for a browser. It holds three.js, whose licence must go with every copy.
const licence = await readFile(new URL("../LICENSE", import.meta.resolve("three")), "utf8");
await build({
  entryPoints: ["cli/preview/page/main.ts", "cli/preview/page/page.css"],
  outdir: "dist/page",
  bundle: true,
  minify: true,
  format: "iife",
  target: ["chrome111", "firefox115", "safari16.4"],
  legalComments: "none",
  banner: { js: `/*! This page includes three.js.\n\n${licence}*/` },
});
await copyFile("cli/preview/page/page.html", "dist/page/page.html");
