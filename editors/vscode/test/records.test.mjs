import assert from "node:assert/strict";
import { eventually } from "./editor.mjs";
import { editor, scenario } from "./scenario.mjs";

const shows = (selector, wanted) => editor.shows(editor.panel.locator(selector), wanted);
const press = (name) => editor.panel.getByRole("button", { name }).click();
/** The cells of a row, both counted from 1. */
const row = (number) => `tbody tr:nth-child(${number}) td`;
const cell = (number, column) => `${row(number)}:nth-of-type(${column})`;
/** Presses a key on the cursor's cell. */
const key = (name) => editor.panel.locator("td[tabindex='0']").press(name);
const cursorIs = (text) => shows("td[aria-selected]", text);

async function read(name) {
  await editor.open(name);
  await editor.page.getByRole("button", { name: "Read as Records" }).click();
}

/** Waits for the list of grammars too, after which nothing on the page moves. */
const settled = () => shows("#readings", /^(?!Trying)./);

async function save(form, name) {
  await editor.panel.getByRole("button", { name: form, exact: true }).click();
  await editor.saveAs(name);
  const text = await eventually(() => editor.read(name));
  // VS Code holds back toasts that come in quick succession, but lists them all.
  await editor.command("Notifications: Show Notifications");
  await editor.page.locator(".notifications-center .notification-list-item", { hasText: name }).waitFor();
  await editor.command("Notifications: Clear All Notifications");
  return text;
}

scenario("records: a messy table leads to saved files with the right values", async () => {
  await editor.open("mill.log");
  await editor.file("orders.csv").click({ button: "right" });
  await editor.menu("Read as Records");
  await shows(row(2), "1002 | 2024-03-15 | Millstone | 1830.00 | 2024-03-18 | 2024-03-04");
  await settled();
  await shows("th .name", "Order | Placed | Item | Amount | Shipped | Due");
  await shows("th .form", /^integer.* \| date %d\.%m\.%Y \| text \| decimal.* \| date %d %b %Y \| date %m/);
  await shows("th .counts", " |  |  | 1 outlier | 1 missing | in doubt");
  await shows("#remarks", /1-2.*title/);
  await shows(cell(4, 3), "Sacks <b>large</b>");
  assert.equal(await editor.panel.locator("b").count(), 0);

  await shows(".question p", /Due.*"02\/04\/2024"/);
  await press(/2024-04-02 DayFirst/);
  await shows(cell(2, 6), "2024-04-03");
  await press("Undo");
  await shows(cell(2, 6), "2024-03-04");
  await press(/2024-04-02 DayFirst/);
  await shows("#questions", /^✓ Due is read as DayFirst/);
  await shows(cell(2, 6), "2024-04-03");

  const records = (await save("JSON Lines", "orders.jsonl")).trim().split("\n").map(JSON.parse);
  assert.equal(records.length, 12);
  assert.deepEqual(records[3], {
    Order: 1004,
    Placed: "2024-03-19",
    Item: "Sacks <b>large</b>",
    Amount: 36.5,
    Shipped: null,
    Due: "2024-04-08",
  });
  assert.equal(records[6].Amount, "on request");
  assert.match(
    await save("CSV", "orders.records.csv"),
    /^1002,2024-03-15,Millstone,1830.00,2024-03-18,2024-04-03\r?$/m,
  );
  assert.match(await save("Parquet", "orders.parquet"), /^PAR1.*Amount_text.*PAR1$/s);
  await save("Reader", "orders.reader.sag");

  // Afresh the file is in doubt again, and the saved reader knows better.
  await read("orders.csv");
  await shows(cell(2, 6), "2024-03-04");
  await settled();
  await press(/of your own/);
  await editor.page.locator(".quick-input-list").getByText("orders.reader.sag", { exact: true }).click();
  await shows(cell(2, 6), "2024-04-03");
  for (const name of ["jsonl", "records.csv", "parquet", "reader.sag"]) editor.remove(`orders.${name}`);
});

scenario("records: a log is read from the editor's title, and a cell leads to its text", async () => {
  await read("mill.log");
  await shows(row(2), /^2024-03-05T17:45:09.004 \| WARN \| .*pool-1.*hopper 2 is low$/);
  await shows(row(3), /no route to the silo.*Mill\.java:7/);
  await shows("tbody th", "1 | 2 | 3 | 6");
  await settled();
  await editor.panel.locator(cell(4, 1)).click();
  await key("ArrowRight");
  await shows("#detail", "Line 6 INFO");
  await key("Enter");
  await editor.shows(".statusbar-item", /Ln 6, Col 29 \(4 selected\)/);
});

scenario("records: keys turn the pages and find each outlier, and the table follows the file", async () => {
  const table = (odd) =>
    `id,size\n${Array.from({ length: 250 }, (_, at) => `${at + 1},${odd[at + 1] ?? at * 7}\n`).join("")}`;
  editor.write("long.csv", table({ 3: "tiny", 217: "huge" }));
  await read("long.csv");
  await shows("#extent", "1–100 of 250");
  for (const [name, text, extent] of [
    ["n", "tiny", "1–100"],
    ["n", "huge", "201–250"],
    ["n", "tiny", "1–100"],
    ["Home", "3", "1–100"],
    ["PageDown", "103", "101–200"],
    ["Control+ArrowDown", "250", "201–250"],
  ]) {
    await key(name);
    await cursorIs(text);
    await shows("#extent", `${extent} of 250`);
  }
  await shows("td:focus", "250");
  await press("Previous page");
  await cursorIs("101");
  await key("ArrowUp");
  await cursorIs("100");

  editor.write("long.csv", table({ 100: "odd" }));
  await shows("td.outlier", "odd");
  editor.remove("long.csv");
  await shows(".failure", /long\.csv.*out of date/s);
  assert.equal(await editor.panel.getByRole("button", { name: "Parquet" }).isDisabled(), true);
});

scenario(
  "records: a reading is refined as a .sag file, where answers are edits and the table is live",
  async () => {
    await read("orders.csv");
    await settled();
    await press("Refine as .sag");
    await editor.shows(".tab .label-name", /orders\.sag.*orders \(records\)/);
    await editor.page.locator(".tab", { hasText: "orders.csv (records)" }).waitFor({ state: "detached" });
    await shows(cell(2, 6), "2024-03-04");
    assert.equal(editor.read("orders.sag"), undefined);

    const source = '.monaco-editor[data-uri$="orders.sag"]';
    await press(/2024-04-02 DayFirst/);
    await editor.text(/choose "Due" = "DayFirst"\./, source);
    await shows(cell(2, 6), "2024-04-03");
    await editor.page.locator(`${source}.focused`).waitFor();
    await editor.page.keyboard.press("Control+z");
    await shows(cell(2, 6), "2024-03-04");

    await editor.page.keyboard.press("Control+End");
    await editor.page.keyboard.insertText('choose "Amount" = ');
    await shows(".failure", /out of date/);
    await editor.page.keyboard.insertText('"text".');
    await shows(cell(2, 4), "1.830,00");
    await shows("#alerts", "");

    await editor.command("File: Save");
    await eventually(() => editor.read("orders.sag"), /choose "Amount"/);
    await editor.open("orders.sag");
    await editor.page.locator(".codelens-decoration a", { hasText: "records" }).click();
    await shows(cell(2, 4), "1.830,00");
    await editor.open("orders.csv");
    editor.remove("orders.sag");
  },
);

scenario(
  "records: of the grammars that fit, one shows its records and another opens as a draft",
  async () => {
    editor.write("dates.txt", "25/12/2003\n01/02/2004\n");
    await read("dates.txt");
    await shows("tbody td", "2003-12-25 | 2004-02-01");
    await shows("#readings li:first-child", /Shown/);
    await editor.panel.locator(".entry:enabled", { hasText: /Show$/ }).first().click();
    await shows("#readings li:first-child", /Show$/);
    await shows("tbody td", "2003-12-25 | 2004-02-01");

    await press(/^Date .*%d\/%m\/%Y/);
    await editor.preview(/day, month, year/);
    await editor.text(/import Date.*lines "dates.txt"/s);
    assert.equal(editor.read("dates.sag"), undefined);
    await editor.command("View: Revert and Close Editor");
    await eventually(() => editor.page.locator(".tab.dirty").count(), 0);
    editor.remove("dates.txt");
  },
);
