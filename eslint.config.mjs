import { createRequire } from "node:module";

const require = createRequire(new URL("tests/browser/", import.meta.url));
const globals = require("globals");

export default [
  require("@eslint/js").configs.recommended,
  { files: ["src/**/*.js"], languageOptions: { sourceType: "script", globals: globals.browser } },
  { files: ["tests/**/*.js", "*.mjs"], languageOptions: { globals: globals.node } },
];
