import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { eventually } from "./editor.mjs";
import { editor, scenario } from "./scenario.mjs";

async function openPairs() {
  editor.write("pairs.txt", "bolt;120\n");
  await editor.open("pairs.sag");
  await editor.lenses(/grammar found · \S+ m?s \| semicolon/);
}

/** The words of the source that are drawn faded. */
function faded() {
  return editor.page.locator(".view-line span span").evaluateAll((spans) =>
    spans
      .filter((span) => span.ownerDocument.defaultView.getComputedStyle(span).opacity < 0.6)
      .map((span) => span.textContent)
      .join(""),
  );
}

scenario("the lens, the status bar, the fading and the hints follow the example file", async () => {
  await openPairs();
  await editor.shows(".statusbar-item", /semicolon · pairs: ✓ grammar found/);
  await eventually(faded, /^\?","asComma$/);
  await editor.text(/Semicolon.?✓/);

  editor.write("pairs.txt", "bolt,120\n");
  await editor.lenses(/grammar found.* \| comma/);
  await editor.shows(".statusbar-item", /comma · pairs: ✓ grammar found/);
  await eventually(faded, /^\?";"asSemicolon$/);
});

scenario("a contradiction shows as an error, and undo clears it", async () => {
  await openPairs();
  const errors = editor.page.locator(".squiggly-error");
  await editor.page.keyboard.press("Control+End");
  await editor.page.keyboard.insertText("constraint(Comma && Semicolon).");
  await errors.first().waitFor();
  await editor.lenses(/no grammar/);
  await editor.undo();
  await eventually(() => errors.count(), 0);
  await editor.lenses(/grammar found/);
});

scenario("an indexed reference leads to its own rule", async () => {
  await openPairs();
  await editor.page.keyboard.press("Control+Home");
  await editor.page.keyboard.press("End");
  for (let step = 0; step < "ll{1}.".length; step++) await editor.page.keyboard.press("ArrowLeft");
  await editor.command("Go to Definition");
  await editor.shows(".statusbar-item", /Ln 4, Col 1\b/);
});

scenario("a completion takes the place of the word that was typed", async () => {
  await openPairs();
  await editor.page.keyboard.press("Control+End");
  // The server is held up, so that its reply for the first word comes when the last has been typed.
  const [server] = editor.servers();
  process.kill(server, "SIGSTOP");
  await editor.page.keyboard.type("prefer 1 Semi", { delay: 30 });
  await editor.page.locator(".tab.dirty").waitFor();
  await sleep(500);
  process.kill(server, "SIGCONT");
  await editor.page.locator(".suggest-widget .monaco-list-row.focused", { hasText: "Semicolon" }).waitFor();
  await editor.page.keyboard.press("Tab");
  await editor.text(/^prefer 1 Semicolon$/m);
  await editor.undo();
});

scenario("the preview opens from a lens, follows an edit, and can be saved but not edited", async () => {
  await openPairs();
  await editor.page.locator(".codelens-decoration a", { hasText: "semicolon" }).click();
  await editor.preview(/S -> Cell\{0\} ";"/);

  await editor.page.keyboard.press("Control+End");
  await editor.page.keyboard.insertText('emit "typed just now".');
  await editor.preview(/typed just now/);
  await editor.undo();
  await editor.preview(/^(?!.*(typed just now|stale)).*Cell/s);

  const preview = editor.page.locator('.monaco-editor[data-uri^="sag-preview:"]');
  await preview.click();
  await editor.page.keyboard.type("x");
  await editor.shows(".monaco-editor-overlaymessage", /read-only/);
  await editor.command("Sag: Save Induced Grammar As…");
  await editor.page.locator(".quick-input-widget").getByRole("button", { name: "OK" }).click();
  await eventually(() => editor.read("pairs.induced.sag"), /Separator -> ";"/);
  await editor.page.locator(".tab.active", { hasText: "pairs.induced.sag" }).waitFor();
});

scenario("the preview stays whole: VS Code gets one text at a time, however fast they come", async () => {
  await openPairs();
  await editor.command("Sag: Show Induced Grammar");
  await editor.preview(/S -> Cell/);
  // A worker works out the edits from one text to the next. This holds its tasks back.
  const worker = await editor.page.evaluateHandle(() => {
    const { Worker, setTimeout } = globalThis;
    const { prototype } = Worker;
    const post = prototype.postMessage;
    const held = [];
    prototype.postMessage = function (...message) {
      if (/MinimalEdits/.test(message[0]?.method)) held.push(() => post.apply(this, message));
      else post.apply(this, message);
    };
    // Else VS Code would give up on a task after a second.
    globalThis.setTimeout = (...timer) => (/MinimalEdits/.test(new Error().stack) ? 0 : setTimeout(...timer));
    const restore = () => {
      prototype.postMessage = post;
      globalThis.setTimeout = setTimeout;
    };
    return { held, restore };
  });
  await editor.page.keyboard.press("Control+End");
  for (const number of [1, 2, 3]) {
    await editor.page.keyboard.insertText(`emit "note ${number}".\n`);
    await editor.shows(".statusbar-item", new RegExp(`semicolon \\(\\+${number}\\)`));
    // The texts that wait behind a task would all be sent at its end.
    if (number === 2) await worker.evaluate(({ held }) => held.shift()());
    await eventually(() => worker.evaluate(({ held }) => held.length > 0), true);
  }
  const release = ({ held, restore }) => {
    for (const step of [restore, ...held]) step();
    return held.length;
  };
  assert.equal(await worker.evaluate(release), 1, "tasks that overlap can garble the text");
  const text = await editor.preview(/^(?!.*stale).*note 3/s);
  assert.deepEqual(text.match(/note \d/g), ["note 1", "note 2", "note 3"]);
  await editor.undo();
});

scenario("answering a question edits the block, and undo takes it back", async () => {
  await editor.open("question.sag");
  await editor.lenses(/also fits/);
  const question = /Is .(\d+\/\d+). valid\?/;
  const [, asked] = question.exec(await editor.lenses(question));
  await editor.page.locator(".codelens-decoration a", { hasText: /^no$/ }).click();
  await editor.text(new RegExp(`negative "${asked}"`));
  await editor.lenses(/grammar found · \S+ m?s \| rerun/);
  await editor.undo();
  await editor.text(/positive "01\/02".\n}/);
  await editor.lenses(question);
});

scenario("an example that no grammar fits is marked in its own file", async () => {
  await openPairs();
  editor.write("pairs.txt", "bolt;120\nhinge;3x\n");
  await editor.lenses(/no grammar/);
  await editor.openAnother("pairs.txt");
  const errors = editor.page.locator('.monaco-editor[data-uri$="pairs.txt"] .squiggly-error');
  await errors.waitFor();
  editor.write("pairs.txt", "bolt;120\n");
  await eventually(() => errors.count(), 0);
});

scenario("data files lead to a grammar through the Explorer's menu, the best fit first", async () => {
  await editor.open("days.txt");
  await editor.file("days.txt").click({ button: "right" });
  await editor.menu("Induce a grammar from these files…");
  await editor.shows(".quick-input-list .monaco-list-row", /^(?!Address).*Date[^|]*%d\/%m\/%Y/);
  await editor.pick("Date");
  await editor.lenses(/grammar found/);
  await editor.preview(/day, month, year/);
  assert.equal(editor.read("days.sag"), undefined);
  await editor.command("File: Save");
  await eventually(() => editor.read("days.sag"), /import Date.*lines "days.txt"/s);
  await eventually(() => editor.page.locator(".tab.dirty").count(), 0);
});

scenario("errors leave a data file when their .sag file is closed, and return with it", async () => {
  editor.write("odd.txt", "no date\n");
  editor.write("odd.sag", 'import Date.\nstart Date.\nexamples { positive lines "odd.txt". }\n');
  await editor.open("odd.sag");
  const problems = (count) => editor.shows("#status\\.problems", new RegExp(`^\\s*${count}\\b`));
  await problems("[1-9]");
  await editor.open("odd.txt");
  await problems(0);

  await editor.open("odd.sag");
  await editor.lenses(/no grammar/);
  await problems("[1-9]");
  await editor.open("odd.txt");
  editor.remove("odd.sag");
  await problems(0);
});

scenario("in Markdown too, a word is a keyword only in its own place", async () => {
  const marked = readFileSync(new URL("../../keywords.txt", import.meta.url), "utf8");
  const page = (code) => `~~~sag\n${code}~~~\n\nemit Label\n`;
  editor.write("notes.md", page(marked.replace(/[«»]/g, "")));
  await editor.open("notes.md");
  const markKeywords = (lines) => {
    lines.sort((a, b) => a.offsetTop - b.offsetTop);
    const pieces = lines.map((line) => [...line.querySelectorAll("[class^=mtk]")]);
    const keyword = pieces[1]?.[0].className;
    const mark = ({ className, textContent }) =>
      className === keyword ? textContent.replace(/[a-z]+/gi, "«$&»") : textContent;
    return pieces.map((line) => line.map(mark).join("").replaceAll("\u00a0", " ")).join("\n");
  };
  await eventually(() => editor.page.locator(".view-line").evaluateAll(markKeywords), page(marked));
});

scenario("a changed or removed setting reaches the server", async () => {
  await openPairs();
  await editor.text(/✓/);
  editor.write(".vscode/settings.json", '{ "sag.inlayHints": false }');
  await editor.text(/^[^✓]*$/);
  editor.write(".vscode/settings.json", "{}");
  await editor.text(/✓/);
});
