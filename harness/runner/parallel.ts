/** Works through `items` with at most `width` at a time, taking each only when there is room for it. */
export async function inParallel<T>(
  items: Iterable<T>,
  width: number,
  work: (item: T) => Promise<void>,
): Promise<void> {
  const iterator = items[Symbol.iterator]();
  const workFrom = async (first: IteratorResult<T>): Promise<void> => {
    for (let next = first; !next.done; next = iterator.next()) await work(next.value);
  };
  const workers: Promise<void>[] = [];
  while (workers.length < width) {
    const next = iterator.next();
    if (next.done) break;
    workers.push(workFrom(next));
  }
  await Promise.all(workers);
}
