import { LIMITS } from './limits.js';

/** The body of an answer that is written bit by bit. */
export class TextStream {
  readonly body: ReadableStream<Uint8Array>;
  /** Undefined once it has ended, or the client has left. */
  #controller: ReadableStreamDefaultController<Uint8Array> | undefined;

  constructor() {
    this.body = new ReadableStream<Uint8Array>(
      {
        start: (controller) => void (this.#controller = controller),
        cancel: () => (this.#controller = undefined),
      },
      new ByteLengthQueuingStrategy({ highWaterMark: LIMITS.backlogBytes }),
    );
  }

  /** Whether the client has left more unread than it may. */
  get isBehind(): boolean {
    return (this.#controller?.desiredSize ?? 0) <= 0;
  }

  write(text: string): void {
    this.#controller?.enqueue(Buffer.from(text));
  }

  end(): void {
    this.#controller?.close();
    this.#controller = undefined;
  }

  /** nginx would otherwise hold the bits back until its buffer is full. */
  response(type: string): Response {
    return new Response(this.body, {
      headers: { 'Content-Type': type, 'X-Accel-Buffering': 'no' },
    });
  }
}
