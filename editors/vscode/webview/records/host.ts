import type { FromPage } from "../../src/records/messages";

const host = acquireVsCodeApi();

export function send(message: FromPage): void {
  host.postMessage(message);
}

/** A handler that sends a message. */
export function sending(message: FromPage): () => void {
  return () => {
    send(message);
  };
}
