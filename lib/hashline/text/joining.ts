/** Apart from steps.ts, whose types the library's users load, perhaps without those of Node. */
import type { Steps } from './steps.js';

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
