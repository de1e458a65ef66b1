// Starts a real VS Code with the packaged extension, in a copy of a folder, and drives it as a user would.

import { spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

/** For one step, in milliseconds. */
const PATIENCE = 1000 * Number(process.env.PATIENCE ?? 30);
const STARTING = { timeout: 4 * PATIENCE };
const BRIEFLY = { timeout: PATIENCE / 6 };

/**
 * Takes a folder and a command. Once its input ends, it kills the command's process group and removes the folder.
 * That happens however this process ends, even by SIGKILL. Chromium likewise follows the pipe that it is driven through.
 */
const GUARD = `folder=$1; shift; setsid "$@" </dev/null & read -r _; kill -KILL "-$!"; wait; rm -rf "$folder"`;
const INSTALL_AND_SERVE = `"$@" --install-extension "$VSIX" && exec "$@"`;
const TEMPORARY = tmpdir();
const FIXTURE = fileURLToPath(new URL("../../fixture", import.meta.url));

const SETTINGS = {
  "workbench.startupEditor": "none",
  "workbench.tips.enabled": false,
  "workbench.editor.enablePreview": false,
  "files.autoSave": "off",
  "files.hotExit": "off",
  "git.enabled": false,
  "chat.commandCenter.enabled": false,
  "editor.minimap.enabled": false,
  "extensions.autoCheckUpdates": false,
  "extensions.ignoreRecommendations": true,
  "security.workspace.trust.startupPrompt": "never",
  "window.menuStyle": "custom",
  "sag.timeout": 600,
};

const OFFLINE = [
  "--disable-gpu",
  "--disable-quic",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--no-first-run",
  "--no-proxy-server",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

/** Repeats `read` until its value matches, and returns that value. */
export async function eventually(read, wanted = /./, { timeout } = { timeout: PATIENCE }) {
  for (const deadline = Date.now() + timeout; ; await sleep(50)) {
    const value = await Promise.resolve(read()).catch((error) => {
      // A webview loads its page anew while it opens, which ends a look that is under way.
      if (!/context was destroyed|frame was detached/i.test(error.message)) throw error;
    });
    if (wanted instanceof RegExp ? value && wanted.test(value) : value === wanted) return value;
    if (Date.now() > deadline) throw new Error(`wanted ${wanted}, last saw ${JSON.stringify(value)}`);
  }
}

/** @typedef {{ from?: string, settings?: object, trusted?: boolean, page?: object }} Setup */

export class Editor {
  get isRunning() {
    return this.home !== undefined;
  }

  /** @param {Setup} setup */
  async start({ from = FIXTURE, settings = {}, trusted = true, page = {} } = {}) {
    this.home = fs.realpathSync(fs.mkdtempSync(join(TEMPORARY, "sag-vscode-")));
    // Playwright keeps the browser's profile there.
    process.env.TMPDIR = this.home;
    this.folder = join(this.home, "demo");
    fs.cpSync(from, this.folder, { recursive: true });
    // VS Code can miss a settings file that comes with its folder.
    fs.mkdirSync(join(this.folder, ".vscode"));
    this.write(".vscode/settings.json", "{}");
    fs.mkdirSync(join(this.home, "user/User"), { recursive: true });
    fs.writeFileSync(
      join(this.home, "user/User/settings.json"),
      JSON.stringify({ ...SETTINGS, ...settings }),
    );

    // With no `sag` on the PATH or in the home folder, only the bundled one can run.
    const env = { HOME: this.home, PATH: "/usr/bin:/bin", EXTENSIONS_GALLERY: "{}", VSIX: process.env.VSIX };
    const folders = [
      "--user-data-dir",
      join(this.home, "user"),
      "--extensions-dir",
      join(this.home, "extensions"),
    ];
    const command = [process.execPath, process.env.CODE_SERVER, ...folders];
    command.push("--bind-addr", "127.0.0.1:0", "--auth", "none");
    command.push("--disable-telemetry", "--disable-update-check", "--disable-proxy");
    if (trusted) command.push("--disable-workspace-trust");
    this.server = spawn(
      "sh",
      ["-c", GUARD, "guard", this.home, "sh", "-c", INSTALL_AND_SERVE, "serve", ...command],
      { env, detached: true },
    );
    let log = "";
    for (const stream of [this.server.stdout, this.server.stderr])
      stream.on("data", (chunk) => (log += chunk));
    const listening = /listening on http:\/\/(127\.0\.0\.1:\d+)\//;
    const [, address] = listening.exec(await eventually(() => log, listening, STARTING));

    // Playwright's own handlers would keep this process alive after a signal.
    const signals = { handleSIGINT: false, handleSIGTERM: false, handleSIGHUP: false };
    this.browser = await chromium.launch({ executablePath: process.env.CHROMIUM, args: OFFLINE, ...signals });
    this.page = await this.browser.newPage({ viewport: { width: 1500, height: 900 }, ...page });
    this.page.setDefaultTimeout(PATIENCE);
    await this.page.goto(`http://${address}/?folder=${encodeURIComponent(this.folder)}`, STARTING);
    await this.page.locator(".explorer-item").first().waitFor(STARTING);
    // VS Code starts to watch the folder some time after it shows it.
    const seesNewFiles = async () => {
      if (await this.file("watched").isVisible()) return true;
      fs.rmSync(join(this.folder, "watched"), { force: true });
      await sleep(200);
      this.write("watched", "");
      await sleep(800);
      return false;
    };
    await eventually(seesNewFiles, true, STARTING);
    this.remove("watched");
    return this;
  }

  async stop() {
    const { browser, server } = this;
    this.home = this.browser = this.server = this.page = undefined;
    await browser?.close();
    if (server?.exitCode === null) {
      server.stdin.end();
      await once(server, "exit");
    }
  }

  write(name, text) {
    fs.writeFileSync(join(this.folder, name), text);
  }

  remove(name) {
    fs.rmSync(join(this.folder, name));
  }

  read(name) {
    const path = join(this.folder, name);
    return fs.existsSync(path) ? fs.readFileSync(path, "utf8") : undefined;
  }

  /** Waits until the elements' texts, joined with ` | `, match. */
  shows(selector, wanted) {
    const locator = typeof selector === "string" ? this.page.locator(selector) : selector;
    const read = async () => (await locator.allTextContents()).join(" | ").replaceAll("\u00a0", " ");
    return eventually(read, wanted);
  }

  lenses(wanted) {
    return this.shows(".codelens-decoration a", wanted);
  }

  /** The text of an editor's visible lines. The page does not keep them in order. */
  text(wanted, editor = ".editor-group-container.active") {
    // In one step: between a locator's search and its look, a line can leave the page.
    const inOrder = (selector) =>
      [...globalThis.document.querySelectorAll(selector)]
        .sort((a, b) => a.offsetTop - b.offsetTop)
        .map((line) => line.textContent.replaceAll("\u00a0", " "))
        .join("\n");
    return eventually(() => this.page.evaluate(inOrder, `${editor} .view-line`), wanted);
  }

  preview(wanted) {
    return this.text(wanted, '.monaco-editor[data-uri^="sag-preview:"]');
  }

  file(name) {
    return this.page.locator(".explorer-item").getByText(name, { exact: true });
  }

  /** Opens a file as the only editor. */
  open(name) {
    return this.openAnother(name, async () => {
      await this.command("View: Close All Editor Groups");
      await eventually(() => this.page.locator(".tab").count(), 0);
    });
  }

  /** The Explorer reuses its rows when files change, so a click can land on a neighbour. */
  async openAnother(name, prepare = async () => {}) {
    const attempt = async () => {
      await prepare();
      if (!(await this.file(name).isVisible())) await this.command("View: Show Explorer");
      await this.file(name).dblclick(BRIEFLY);
      await this.page.locator(".tab.active", { hasText: name }).waitFor(BRIEFLY);
      await this.page.locator(".editor-instance .monaco-editor.focused").waitFor(BRIEFLY);
      return "open";
    };
    await eventually(() => attempt().catch((failure) => `${name}: ${failure.message}`), "open");
  }

  /** Runs a command from the palette. */
  async command(title) {
    const input = this.page.locator(".quick-input-box input");
    // The palette lists the commands that apply when it opens, and closes if anything takes the focus.
    const attempt = async () => {
      if (await input.isVisible()) await input.press("Escape", BRIEFLY);
      // A key pressed in a webview would reach the workbench late, so this clicks.
      await this.page.locator(".command-center-quick-pick").click(BRIEFLY);
      await this.pick(title, ">", BRIEFLY);
      return "done";
    };
    await eventually(() => attempt().catch((failure) => `${title}: ${failure.message}`), "done");
  }

  async pick(label, prefix = "", options = {}) {
    await this.page.locator(".quick-input-box input").fill(prefix + label, options);
    const hasText = new RegExp(`^${label.replace(/[.()]/g, "\\$&")}$`);
    await this.page.locator(".quick-input-list .label-name", { hasText }).first().click(options);
  }

  /** Chooses from an open context menu, which ignores clicks in its first moments. */
  async menu(title) {
    await this.page.getByRole("menuitem", { name: title }).hover();
    await this.page.keyboard.press("Enter");
  }

  /** Confirms a file dialog, once it suggests this name. */
  async saveAs(name) {
    const dialog = this.page.locator(".quick-input-widget");
    await eventually(
      async () => (await dialog.locator(".quick-input-box input").inputValue()).split("/").at(-1),
      name,
    );
    await dialog.getByRole("button", { name: "OK" }).click();
  }

  /** Undoes the active editor's changes. */
  async undo() {
    const dirty = this.page.locator(".tab.dirty");
    await dirty.waitFor();
    await eventually(async () => {
      await this.page.keyboard.press("Control+z");
      return dirty.count();
    }, 0);
  }

  /** The page inside the panel that is showing. */
  get panel() {
    return this.page.frameLocator("iframe.webview:visible").frameLocator("#active-frame");
  }

  /** The ids of the `sag` processes that this editor has started. */
  servers() {
    const ours = (id) => {
      try {
        return (
          fs.readlinkSync(`/proc/${id}/exe`).startsWith(this.home) &&
          fs.readFileSync(`/proc/${id}/cmdline`).includes("\0lsp")
        );
      } catch {
        return false;
      }
    };
    return fs.readdirSync("/proc").filter(ours).map(Number);
  }
}
