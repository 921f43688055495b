import { setImmediate as immediate, setTimeout as delay } from "node:timers/promises";

/** A client that closes its pipe does so right after its last write. One that waits for an answer loses this much. */
const PATIENCE_MS = 3;

/** Pieces of text, with a look at whether more follow. */
export class Lookahead {
  private coming: Promise<IteratorResult<string>> | undefined;

  constructor(private readonly pieces: AsyncIterator<string>) {}

  next(): Promise<IteratorResult<string>> {
    const piece = this.coming ?? this.pieces.next();
    this.coming = undefined;
    return piece;
  }

  async endsAtOnce(): Promise<boolean> {
    this.coming ??= this.nextText();
    // A failure is for `next` to report.
    const hasEnded = this.coming.then(
      ({ done }) => done === true,
      () => false,
    );
    // The timer may be overdue, so the pipe is polled once more after it.
    return Promise.race([hasEnded, delay(PATIENCE_MS).then(() => immediate(false))]);
  }

  private async nextText(): Promise<IteratorResult<string>> {
    for (;;) {
      const piece = await this.pieces.next();
      if (piece.done || piece.value !== "") return piece;
    }
  }
}
