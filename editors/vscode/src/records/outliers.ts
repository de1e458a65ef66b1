import type { Outlier, ReadParams } from "../protocol";
import type { Server } from "../server";
import type { Cursor } from "./messages";

/** How many the server sends at a time. */
const BATCH = 1000;

/** The first outlier after a cell, in one column or in any. After the last comes the first. */
export async function nextOutlier(
  server: Server,
  params: ReadParams,
  after?: Cursor,
  column?: number,
): Promise<Cursor | undefined> {
  const isWanted = (it: Outlier): boolean =>
    (column === undefined || it.column === column) &&
    (!after || it.record > after.record || (it.record === after.record && it.column > after.column));
  for (let first = after?.record ?? 0; ;) {
    const outliers = await server.request("sag/outliers", { ...params, first });
    const found = outliers.find(isWanted);
    if (found) return { record: found.record, column: found.column };
    const last = outliers[BATCH - 1];
    if (!last) return after && nextOutlier(server, params, undefined, column);
    first = Math.max(last.record, first + 1);
  }
}
