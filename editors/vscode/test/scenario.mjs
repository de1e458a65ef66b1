// Declares tests. One that fails leaves a screenshot and takes its VS Code with it, so that the next starts clean.

import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { Editor } from "./editor.mjs";

const { FAILURES, ONLY = "", ROUND = "1" } = process.env;

/** The VS Code of the test that is running. */
export const editor = new Editor();
after(() => editor.stop());

/**
 * @param {string} name
 * @param {() => Promise<void>} steps
 * @param {import("./editor.mjs").Setup} [setup] for a VS Code of the test's own
 */
export function scenario(name, steps, setup) {
  if (!new RegExp(ONLY).test(name)) return;
  test(name, async () => {
    try {
      if (setup) await editor.stop();
      if (!editor.isRunning) await editor.start(setup);
      await steps();
      if (setup) await editor.stop();
    } catch (failure) {
      mkdirSync(FAILURES, { recursive: true });
      const path = join(FAILURES, `${ROUND}-vscode-${name.replace(/\W+/g, "-")}.png`);
      await editor.page
        ?.screenshot({ path, timeout: 10_000 })
        .catch(() => process.stderr.write(`no ${path}\n`));
      await editor.stop();
      throw failure;
    }
  });
}
