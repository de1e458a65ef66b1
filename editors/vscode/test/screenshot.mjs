// Usage: screenshot.mjs FILE. editors/screenshot starts this.

import { fileURLToPath } from "node:url";
import { Editor } from "./editor.mjs";

const path = process.argv[2];
const editor = new Editor();
try {
  await editor.start({
    from: fileURLToPath(new URL("../../../tests/demo", import.meta.url)),
    settings: {
      "workbench.colorTheme": "Default Dark Modern",
      "workbench.activityBar.location": "hidden",
      "breadcrumbs.enabled": false,
      "editor.fontFamily": "DejaVu Sans Mono",
      "editor.fontSize": 13,
      "editor.occurrencesHighlight": "off",
    },
    page: { viewport: { width: 1680, height: 930 }, deviceScaleFactor: 1.25 },
  });
  await editor.open("table.sag");
  await editor.command("View: Toggle Primary Side Bar Visibility");
  await editor.command("Sag: Show Induced Grammar");
  await editor.lenses(/grammar found.*distinct answer/s);
  await editor.preview(/grammar found.*start S/s);
  await editor.text(/✓/);
  await editor.page.mouse.move(0, 0);
  await editor.page.screenshot({ path });
} finally {
  await editor.stop();
}
