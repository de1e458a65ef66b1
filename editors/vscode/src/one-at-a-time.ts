/** Makes a refresh that never overlaps itself. All the calls that come while it runs get one more run. */
export function oneAtATime(refresh: () => Promise<void>): () => Promise<void> {
  let last = Promise.resolve();
  let waiting = false;
  const run = (): Promise<void> => {
    waiting = false;
    return refresh();
  };
  return () => {
    if (!waiting) last = last.then(run, run);
    waiting = true;
    return last;
  };
}
