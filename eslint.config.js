import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

export default defineConfig(
  { ignores: ["**/dist", "packages/*/bin", "**/.turbo", "site"] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: "error" } },
  {
    files: ["{packages,apps}/*/src/**/*.{ts,tsx}"],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/explicit-module-boundary-types": "error",
      "no-console": "error",
    },
  },
  {
    // Everything outside src/node and src/cli has to run in a browser.
    files: ["packages/*/src/**/*.ts"],
    ignores: ["packages/*/src/{node,cli}/**", "packages/cli/**", "packages/core/src/{threads/**,bulk-bytes.ts}"],
    rules: {
      "no-restricted-globals": ["error", "process", "Buffer"],
      "no-restricted-imports": ["error", { patterns: ["node:*", "**/node", "**/node/*", "**/cli", "**/cli/*"] }],
    },
  },
);
