/** Seconds before the same text is let through again. */
const REPEAT_AFTER = 60;
/** Different texts within that time. */
const MAX_TEXTS = 30;

/** Keeps a talkative or broken vehicle from flooding the log and the operator. */
export class RepeatFilter {
  private readonly saidAt = new Map<string, number>();

  isNews(text: string, wall: number): boolean {
    for (const [old, then] of this.saidAt) if (then < wall - REPEAT_AFTER) this.saidAt.delete(old);
    if (this.saidAt.has(text) || this.saidAt.size >= MAX_TEXTS) return false;
    this.saidAt.set(text, wall);
    return true;
  }
}
