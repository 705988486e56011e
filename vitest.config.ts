import { defineConfig } from "vitest/config";
import { workerPrograms } from "./tsup.shared.ts";

/** `ctrkit-source` resolves the workspace's packages to their sources, and `ctrkit-portable` picks @noble in Node. */
function project(name: string, include: string[], conditions: string[]): object {
  return {
    plugins: [workerPrograms.vite()],
    ssr: { resolve: { conditions: ["ctrkit-source", ...conditions] } },
    test: {
      name,
      include,
      // A process for each file would load the sources each time. So a test may leave no global state behind.
      isolate: false,
      restoreMocks: true,
      unstubEnvs: true,
      unstubGlobals: true,
      testTimeout: 60_000 * Number(process.env.CTRKIT_MUTATIONS ?? 1),
      hookTimeout: 60_000,
      setupFiles: ["test/setup.ts"],
    },
  };
}

export default defineConfig({
  test: {
    projects: [
      project("node", ["{packages,apps}/*/test/**/*.test.ts", "test/**/*.test.ts"], ["node"]),
      project("portable", ["packages/{crypto,zip}/test/**/*.test.ts"], ["ctrkit-portable", "node"]),
    ],
  },
});
