import assert from "node:assert/strict";
import { eventually } from "./editor.mjs";
import { editor, scenario } from "./scenario.mjs";

async function openPanel(name) {
  editor.write("pairs.txt", "bolt;120\n");
  await editor.open(name);
  await editor.lenses(/grammar found/);
  await editor.command("Sag: Show Diagrams and Try a Text");
  await editor.panel.locator("svg").waitFor();
  return editor.panel;
}

scenario("the panel draws the grammar, tries a text, and follows the answer", async () => {
  const panel = await openPanel("pairs.sag");
  await editor.shows(panel.locator("svg text"), /Cell\{0\}.*";"/s);

  await panel.getByLabel("Try a text").fill("nut;7");
  await editor.shows(panel.locator(".tree li"), 'S "nut;7" | Cell{0} "nut" | Cell{1} "7"');

  editor.write("pairs.txt", "bolt,120\n");
  await editor.shows(panel.locator("svg text"), /Cell\{0\}.*","/s);
  await editor.shows(panel.locator("#trial"), /Rejected at line 1, column 4.*expected.*","/);
  await editor.shows(panel.locator("mark"), ";");
});

scenario("the panel tries lines one by one, and adds one as an example", async () => {
  const panel = await openPanel("pairs.sag");
  await panel.getByLabel("Try a text").fill("nut;7\nnut,8");
  await editor.shows(panel.locator(".verdict p"), "✓ Accepted line 1 | ✗ Rejected at line 2, column 4");
  await panel.getByRole("button", { name: "Add as negative" }).last().click();
  await editor.text(/negative "nut,8"/, '.monaco-editor[data-uri$="pairs.sag"]');
  await editor.page.locator(".view-lines").click();
  await editor.undo();
});

scenario("the panel colours the fields of a text", async () => {
  editor.write("fields.sag", 'S -> item: ["a"-"z"]+ ";" count: ["0"-"9"]+.\n');
  await editor.open("fields.sag");
  await editor.command("Sag: Show Diagrams and Try a Text");
  await editor.panel.locator("svg").waitFor();
  await editor.panel.getByLabel("Try a text").fill("nut;7");
  await editor.shows(editor.panel.locator(".field"), "item | count | nut | 7");
  const colours = (nodes) => nodes.map((it) => globalThis.getComputedStyle(it).borderBottomColor);
  const [item, count, ...texts] = await editor.panel.locator(".field").evaluateAll(colours);
  assert.notEqual(item, count);
  assert.deepEqual(texts, [item, count]);
});

scenario("the panel draws a grammar without a block, and fits it or scrolls", async () => {
  editor.write("plain.sag", `S -> "${"wide ".repeat(30)}".\n`);
  await editor.open("plain.sag");
  await editor.command("Sag: Show Diagrams and Try a Text");
  await editor.shows(editor.panel.locator("svg text"), /wide wide/);
  const overflows = () => editor.panel.locator("#diagrams").evaluate((it) => it.scrollWidth > it.clientWidth);
  assert.equal(await overflows(), false);
  await editor.panel.getByLabel("Fit the diagrams").uncheck();
  await eventually(overflows, true);
});

scenario("lenses catch up although the panel has taken the focus", async () => {
  editor.write("pairs.txt", "bolt;120\n");
  await openPanel("pairs.sag");
  await editor.page.locator(".view-lines").click();
  await editor.lenses(/semicolon/);
  // Each loss of focus drops the refresh that VS Code has in hand, so the panel takes it again and again.
  const timer = await editor.page.evaluate(() => {
    const { document, setInterval } = globalThis;
    const source = document.activeElement;
    return setInterval(() => {
      source.focus();
      document.querySelector("iframe.webview").focus();
    }, 40);
  });
  editor.write("pairs.txt", "bolt,120\n");
  await editor.shows(".statusbar-item", /comma.*found/);
  await editor.page.waitForTimeout(500);
  await editor.page.evaluate((timer) => globalThis.clearInterval(timer), timer);
  await editor.lenses(/comma/);
});

scenario("the panel follows the theme", async () => {
  const label = (await openPanel("pairs.sag")).locator("svg text.comment").first();
  const colour = () => label.evaluate((node) => node.ownerDocument.defaultView.getComputedStyle(node).fill);
  await eventually(colour, "rgb(59, 59, 59)");
  await editor.command("Preferences: Toggle between Light/Dark Themes");
  await eventually(colour, "rgb(204, 204, 204)");
});

scenario("text stays text, and the panel runs no foreign script", async () => {
  const panel = await openPanel("hostile $(bug).sag");
  const markup = "<img src=x onerror=alert(1)>";
  await editor.shows(panel.locator("h1"), /^\$\(bug\) <b>name<\/b>: /);
  await editor.shows(panel.locator("svg text"), /<img src=x.*<\/style><\/svg><h2>big/s);
  await panel.getByLabel("Try a text").fill(markup);
  await editor.shows(panel.locator(".tree li"), `S "${markup}"`);
  await panel.getByLabel("Try a text").fill(`${markup}<b>x</b>`);
  await editor.shows(panel.locator(".excerpt"), `${markup}<b>x</b>`);
  assert.equal(await panel.locator("img, b, h2").count(), 0);

  const refused = await panel.locator("body").evaluate(
    (body) =>
      new Promise((resolve) => {
        const page = body.ownerDocument;
        page.addEventListener("securitypolicyviolation", (event) => resolve(event.effectiveDirective));
        page.addEventListener("ran", () => resolve("nothing"));
        body.insertAdjacentHTML("beforeend", `<i onclick="document.dispatchEvent(new Event('ran'))"></i>`);
        body.lastElementChild.click();
      }),
  );
  assert.equal(refused, "script-src-attr");

  await editor.page.locator(".view-lines").click();
  await editor.shows(".statusbar-item", /\(bug\) \[go\].*\(bug\) <b>name<\/b>: /);
  await editor.lenses(/\(bug\) \[go\]/);
  await editor.command("Testing: Focus on Test Explorer View");
  await editor.shows(".test-explorer .monaco-list-row", /hostile .*\(bug\)/);
  assert.equal(await editor.page.locator(".codicon-bug").count(), 0);
});

const testRow = (label) => editor.page.locator(".test-explorer").getByRole("treeitem", { name: label });

async function runTests(file) {
  await editor.command("Testing: Focus on Test Explorer View");
  await testRow(file).hover();
  await testRow(file).getByRole("button", { name: "Run Test", exact: true }).click();
}

scenario("the Testing view runs the blocks of a file that is not open", async () => {
  await runTests("checks.sag");
  await testRow(/checks.sag \(Failed\)/).waitFor();
  await testRow("checks.sag").focus();
  if ((await testRow("checks.sag").getAttribute("aria-expanded")) === "false") {
    await testRow("checks.sag").locator(".monaco-tl-twistie").click();
  }
  await testRow(/passes \(Passed\)/).waitFor();
  await testRow(/fails \(Failed\)/).waitFor();
});

scenario("the Testing view finds a new file, and cancels a long job", async () => {
  editor.write("new.sag", editor.read("slow.sag"));
  await runTests("new.sag");
  await testRow(/new.sag \(Running\)/).waitFor();
  await editor.open("new.sag");
  await editor.lenses(/running/);
  await editor.command("Testing: Focus on Test Explorer View");
  await editor.page.locator(".part.sidebar").getByRole("button", { name: "Cancel Test Run" }).first().click();
  await editor.lenses(/cancelled/);
  await editor.command("View: Show Explorer");
});
