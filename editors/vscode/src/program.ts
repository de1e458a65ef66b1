// Decides which `sag` to run.

import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import * as path from "node:path";
import { promisify } from "node:util";
import * as vscode from "vscode";

const NAME = process.platform === "win32" ? "sag.exe" : "sag";

/** The configured program, else the bundled one, else the one that Cargo installed, else the PATH's. */
export function findProgram(extension: vscode.Uri): string {
  const configured = vscode.workspace.getConfiguration("sag").get<string>("server.path");
  if (configured && vscode.workspace.isTrusted) {
    if (configured.startsWith("~/")) return path.join(homedir(), configured.slice(2));
    if (configured === path.basename(configured)) return configured;
    return path.resolve(vscode.workspace.workspaceFolders?.[0]?.uri.fsPath ?? "", configured);
  }
  const folders = [path.join(extension.fsPath, "server"), path.join(homedir(), ".cargo", "bin")];
  return folders.map((folder) => path.join(folder, NAME)).find(existsSync) ?? NAME;
}

/** Fails with the reason if the program cannot run. A missing library would otherwise look like a crash. */
export async function versionOf(program: string): Promise<string> {
  try {
    return (await promisify(execFile)(program, ["--version"], { timeout: 60_000 })).stdout.trim();
  } catch (failure) {
    const { code, stderr, message } = failure as NodeJS.ErrnoException & { stderr?: string };
    if (code === "ENOENT") throw new Error(`${program} was not found`);
    throw new Error(`${program} does not run (${stderr?.trim() || message})`);
  }
}
