// Keeps a user's text from being read as anything else. Names, emits and messages may hold any character.

import * as vscode from "vscode";

/** The text on one line, for places that would read `$(icon)`, `[label](link)` or a terminal escape. */
export function plain(text: string): string {
  return text
    .replace(/[\p{Cc}\p{Bidi_Control}]/gu, (hidden) => `\\u{${hidden.charCodeAt(0).toString(16)}}`)
    .replaceAll("$(", "$\u200b(")
    .replaceAll("](", "]\u200b(");
}

export function messageOf(failure: unknown): string {
  return failure instanceof Error ? failure.message : String(failure);
}

export function showFailure(failure: unknown): void {
  void vscode.window.showErrorMessage(plain(messageOf(failure)));
}
