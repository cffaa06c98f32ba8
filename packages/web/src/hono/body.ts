import type { ScopeHandle } from '@vernal/context';

/** Whether no code will run to make the body. */
export function hasWholeBody(response: Response): boolean {
  // The `Response` of @hono/node-server keeps `[status, body]` aside, and is much slower to send
  // once `body` has been read. Where that is not found, the body is taken for a stream.
  const key = Object.getOwnPropertySymbols(response).find((it) => it.description === 'cache');
  const kept: unknown = key && Reflect.get(response, key);
  if (Array.isArray(kept) && !(kept[1] instanceof ReadableStream)) return true;
  return response.body === null;
}

/** The same bytes, but the source is pulled in the scope. The server reads them outside it. */
export function streamInScope(
  source: ReadableStream<Uint8Array>,
  scope: ScopeHandle,
  ended?: () => void,
): ReadableStream<Uint8Array> {
  const reader = source.getReader();
  let isCancelled = false;
  return new ReadableStream(
    {
      async pull(controller) {
        try {
          const { done, value } = await scope.run(() => reader.read());
          if (isCancelled) return;
          if (!done) return controller.enqueue(value);
          controller.close();
        } catch (error) {
          controller.error(error);
        }
        ended?.();
      },
      cancel(reason) {
        isCancelled = true;
        return scope.run(() => reader.cancel(reason)).finally(ended);
      },
    },
    // Room for one chunk and the end, so that a short body ends though nobody reads it.
    { highWaterMark: 2 },
  );
}
