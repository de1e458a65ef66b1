import assert from "node:assert/strict";
import { chmodSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { eventually } from "./editor.mjs";
import { editor, scenario } from "./scenario.mjs";

scenario("the bundled server uses the bundled Z3, and crashes are mended or reported", async () => {
  editor.write("pairs.txt", "bolt;120\n");
  await editor.open("pairs.sag");
  await editor.lenses(/semicolon/);
  const [first] = editor.servers();
  const libraries = new Set(readFileSync(`/proc/${first}/maps`, "utf8").match(/\/.*libz3.*/g));
  assert.match([...libraries].join("\n"), /^\/.*\/extensions\/sag\.sag-[^/]*\/server\/libz3[^/]*$/);

  process.kill(first, "SIGKILL");
  editor.write("pairs.txt", "bolt,120\n");
  await editor.lenses(/comma/);

  // On a slow machine the first crash may be forgotten already, and then it takes two more.
  const toasts = editor.page.locator(".notification-toast", { hasText: "keeps stopping" });
  await eventually(async () => {
    for (const id of editor.servers()) process.kill(id, "SIGKILL");
    return toasts.waitFor({ timeout: 10_000 }).then(
      () => true,
      () => false,
    );
  }, true);
  await editor.shows(".statusbar-item", /sag has stopped/);
  editor.write("pairs.txt", "bolt;120\n");
  await editor.command("Sag: Restart Server");
  await editor.lenses(/semicolon/);
  await editor.command("Sag: Show Log");
  await editor.text(/Starting sag \d.* from/, ".part.panel");
});

scenario(
  "sag.server.path waits for trust, and a wrong one is explained",
  async () => {
    await editor.open("pairs.sag");
    await editor.lenses(/semicolon/);

    await editor.command("Workspaces: Manage Workspace Trust");
    await editor.page
      .getByRole("button", { name: /^Trust\b/ })
      .first()
      .click();
    await editor.shows(".notification-toast", /own-sag was not found.*sag\.server\.path/);

    editor.write(
      "own-sag",
      `#!/bin/sh\necho "$1" >> "${editor.folder}/calls"\nexec "${process.env.SAG}" "$@"\n`,
    );
    chmodSync(join(editor.folder, "own-sag"), 0o755);
    editor.write("pairs.txt", "bolt,120\n");
    await editor.command("Sag: Restart Server");
    await eventually(() => editor.read("calls"), /lsp/);
    await editor.open("pairs.sag");
    await editor.lenses(/comma/);
  },
  { trusted: false, settings: { "sag.server.path": "./own-sag" } },
);
