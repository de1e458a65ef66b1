import assert from "node:assert/strict";
import { eventually } from "./editor.mjs";
import { editor, scenario } from "./scenario.mjs";

/** 200 codes, with some lines replaced. */
const codes = (odd) => Array.from({ length: 200 }, (_, at) => `${odd[at + 1] ?? `K${at}`}\n`).join("");

scenario("a dirty column gets a tolerance from a quick fix, and its outliers are warnings", async () => {
  editor.write("codes.txt", codes({ 3: "n/a", 8: "K7?", 12: "k11" }));
  await editor.open("codes.sag");
  await editor.lenses(/no grammar.*all but 2 of 200 examples fit/);
  await editor.page.locator(".view-line", { hasText: "positive" }).click();
  await editor.page.keyboard.press("Control+.");
  await editor.page.locator(".action-widget").getByText("tolerate 2").waitFor();
  await editor.page.keyboard.press("Enter");
  await editor.lenses(/grammar found, 2 outliers.*only 1 of 200 examples needs.*k11/);
  await editor.text(/✓ case = Upper, Lower · ⚠ kept for only 1/);
  await editor.shows(".statusbar-item", /Upper case.*codes: ✓ grammar found, 2 outliers/);

  await editor.command("View: Focus Problems (Errors, Warnings, Infos)");
  await editor.shows(
    ".markers-panel .monaco-list-row",
    /codes\.txt.*outlier.*Ln 3, Col 2.*outlier.*Ln 8, Col 3.*rare.*Ln 12/s,
  );
  await editor.command("View: Hide Panel");
  await editor.page.locator(".view-lines").click();
  await editor.undo();
});

scenario("the answer is copied, and another file checked against it", async () => {
  editor.write("codes.txt", "K1\n");
  editor.write("more.txt", "B20\nb21\nB22\n");
  await editor.open("codes.sag");
  await editor.lenses(/Upper case \| rerun/);
  await editor.page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
  await editor.command("Sag: Copy the Answer As…");
  await editor.pick("Regular expression");
  const clipboard = () => editor.page.evaluate(() => globalThis.navigator.clipboard.readText());
  const pattern = new RegExp(await eventually(clipboard, /A-Z/));
  assert.deepEqual(
    ["B20", "b21", "B20!"].map((text) => pattern.test(text)),
    [true, false, false],
  );

  await editor.command("Sag: Check a File Against the Answer…");
  await editor.page.locator(".quick-input-list").getByText("more.txt", { exact: true }).click();
  await editor.shows(".notification-toast", /more\.txt: 2 of 3 lines fit/);
  await editor.shows(".statusbar-item", /Ln 2, Col 2\b/);
  await editor.page.locator('.monaco-editor[data-uri$="more.txt"] .squiggly-error').waitFor();
  await editor.command("Notifications: Clear All Notifications");
});

scenario("a name in the preview has a hover, and leads to its rule", async () => {
  editor.write("pairs.txt", "bolt;120\n");
  await editor.open("pairs.sag");
  await editor.command("Sag: Show Induced Grammar");
  await editor.preview(/^Cell\{1\} ->/m);
  const lines = editor.page.locator('.monaco-editor[data-uri^="sag-preview:"] .view-line');
  await lines.filter({ hasText: /^Cell\{1\}/ }).click({ position: { x: 20, y: 8 } });
  await editor.command("Show or Focus Hover");
  await editor.shows(".monaco-hover", /Samples of Cell\{1\}/);
  await editor.command("Go to Definition");
  await editor.page.locator(".editor-group-container.active .tab.active", { hasText: "pairs.sag" }).waitFor();
  await editor.shows(".statusbar-item", /Ln 4, Col 1\b/);
});
