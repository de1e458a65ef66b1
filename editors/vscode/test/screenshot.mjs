// Usage: screenshot.mjs FOLDER. editors/screenshot starts this.

import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Editor } from "./editor.mjs";

const editor = new Editor();
const settings = {
  "workbench.colorTheme": "Default Dark Modern",
  "workbench.activityBar.location": "hidden",
  "breadcrumbs.enabled": false,
  "editor.fontFamily": "DejaVu Sans Mono",
  "editor.fontSize": 13,
  "editor.occurrencesHighlight": "off",
};

/** Opens a file of this repository, takes the steps, and saves the picture. */
async function picture(name, folder, file, viewport, steps) {
  const from = fileURLToPath(new URL(`../../../${folder}`, import.meta.url));
  try {
    await editor.start({ from, settings, page: { viewport, deviceScaleFactor: 1.25 } });
    await editor.open(file);
    await editor.command("View: Toggle Primary Side Bar Visibility");
    await steps();
    await editor.page.mouse.move(0, 0);
    await editor.page.screenshot({ path: join(process.argv[2], name) });
  } finally {
    await editor.stop();
  }
}

await picture("screenshot.png", "editors/fixture", "orders.csv", { width: 1440, height: 800 }, async () => {
  await editor.command("Sag: Read as Records");
  await editor.shows(editor.panel.locator("#readings"), /Shown/);
  await editor.command("Increase Editor Width");
  await editor.panel.getByRole("button", { name: "Next outlier" }).click();
  await editor.shows(editor.panel.locator("#detail"), /kept as text/);
});

await picture("authoring.png", "tests/demo", "table.sag", { width: 1680, height: 930 }, async () => {
  await editor.command("Sag: Show Induced Grammar");
  await editor.lenses(/grammar found.*distinct answer/s);
  await editor.preview(/grammar found.*start S/s);
  await editor.text(/✓/);
});
