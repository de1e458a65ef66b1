// The verdict and emits of the active job, in the status bar.

import * as vscode from "vscode";
import { sourceOf } from "./preview";
import type { Server } from "./server";
import { plain } from "./text";

const MAX_EMIT_CHARACTERS = 40;
const MAX_TOOLTIP_EMITS = 20;

export class StatusBar implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem("status", vscode.StatusBarAlignment.Left);
  private readonly subscriptions: vscode.Disposable;

  constructor(private readonly server: Server) {
    this.item.name = "Sag";
    const update = this.update.bind(this);
    this.subscriptions = vscode.Disposable.from(
      this.item,
      server.onStatus(update),
      server.onStartOrStop(update),
      vscode.window.onDidChangeActiveTextEditor(update),
    );
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private update(): void {
    const document = vscode.window.activeTextEditor?.document;
    const blocks = (document && this.server.blocks(sourceOf(document.uri))) ?? [];
    const block = blocks.find((it) => it.active);
    if (document?.languageId === "sag" && this.server.failed) {
      this.show("$(error) sag has stopped", "Restart the server", "sag.restartServer");
    } else if (block) {
      const emits = block.jobs[block.selected]?.emits.map(plain) ?? [];
      const doubts = block.doubts.map(plain);
      const spinner = blocks.some((it) => it.state === "running") ? "$(sync~spin) " : "";
      // The bar cuts a long text off, so the answer comes first.
      const parts = [...summary(emits), `${plain(block.name)}: ${block.verdict}`, ...summary(doubts)];
      const text = spinner + parts.join(" · ");
      const tooltip = [...emits.slice(0, MAX_TOOLTIP_EMITS), ...doubts, "Click to show the induced grammar"];
      this.show(text, tooltip.join("\n"), "sag.showPreview");
    } else {
      this.item.hide();
    }
  }

  private show(text: string, tooltip: string, command: string): void {
    Object.assign(this.item, { text, tooltip, command });
    this.item.show();
  }
}

/** The first remark, if there is one, and how many follow. */
function summary([first, ...others]: string[]): string[] {
  if (first === undefined) return [];
  const short = first.length > MAX_EMIT_CHARACTERS ? `${first.slice(0, MAX_EMIT_CHARACTERS)}…` : first;
  return [others.length > 0 ? `${short} (+${others.length})` : short];
}
