// VS Code waits a moment before it refreshes lenses, and drops the refresh if the editor loses the focus
// meanwhile. This repeats the refresh until the lenses have been asked for.

import * as vscode from "vscode";

const FIRST_WAIT_MILLISECONDS = 1000;
/** With lenses turned off, no request ever comes. */
const LAST_WAIT_MILLISECONDS = 16_000;

export class LensReminder implements vscode.Disposable {
  private readonly timers = new Map<string, NodeJS.Timeout>();

  constructor(private readonly refresh: (document: vscode.TextDocument) => void) {}

  changed(uri: vscode.Uri, wait = FIRST_WAIT_MILLISECONDS): void {
    this.asked(uri);
    const remind = (): void => {
      this.asked(uri);
      const editor = vscode.window.visibleTextEditors.find(
        (it) => it.document.uri.toString() === uri.toString(),
      );
      if (!editor) return;
      this.refresh(editor.document);
      // A refresh restarts VS Code's own wait, which grows on a slow machine.
      if (wait < LAST_WAIT_MILLISECONDS) this.changed(uri, 2 * wait);
    };
    this.timers.set(uri.toString(), setTimeout(remind, wait));
  }

  asked(uri: vscode.Uri): void {
    clearTimeout(this.timers.get(uri.toString()));
    this.timers.delete(uri.toString());
  }

  dispose(): void {
    for (const timer of this.timers.values()) clearTimeout(timer);
  }
}
