/** Work that yields wherever its caller may do something else for a moment. */
export type Steps<Result> = Generator<void, Result>;

export function atOnce<Result>(steps: Steps<Result>): Result {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** `Buffer.concat`, a part at a time. */
export function* joining(
  parts: readonly Buffer[],
  allocate: (size: number) => Buffer = Buffer.allocUnsafeSlow,
): Steps<Buffer> {
  const all = allocate(parts.reduce((sum, part) => sum + part.length, 0));
  let end = 0;
  for (const part of parts) {
    end += part.copy(all, end);
    yield;
  }
  return all;
}
