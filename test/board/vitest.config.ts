import { defineConfig } from "vitest/config";

export default defineConfig({ test: { include: ["test/board/*.test.ts"], testTimeout: 120_000, bail: 1 } });
