/** Commands are lost once so many questions in a row have had no answer, for so many seconds beyond the usual round trip. */
const [UNANSWERED, OVERDUE] = [10, 1.5];
/** An answer that is this many seconds late may yet be stuck behind a backlog of reports. Later than that, it is lost. */
const BEHIND_BACKLOG = 6;
/** Seconds between questions, and between those that follow one which is late. */
const [INTERVAL, HURRIED] = [0.4, 0.1];
/** The vehicle is still heard if a report has come within this many seconds. */
const HEARD_WITHIN = 0.5;

export const ASKING_MS = 1000 * HURRIED;

/** Finds a link that still brings reports, but has stopped carrying commands. Times are the station's. */
export class CommandPath {
  /** Why commands are taken not to arrive. */
  cause: string | undefined;
  private roundTrip: number | undefined;
  private askedAt = -Infinity;
  private open: { since: number; count: number } | undefined;

  /** Whether a question should be sent now, by the way that commands go. */
  isDue(wall: number): boolean {
    return wall - this.askedAt > (this.isLate(wall) && !this.cause ? HURRIED : INTERVAL) - HURRIED / 2;
  }

  isLate(wall: number): boolean {
    return !!this.open && wall - this.open.since > (this.roundTrip ?? Infinity) + HURRIED;
  }

  /** Without `isOwed`, the question is of a kind that may never be answered. */
  asked(wall: number, isOwed: boolean = true): void {
    this.askedAt = wall;
    if (isOwed) this.open = { since: this.open?.since ?? wall, count: (this.open?.count ?? 0) + 1 };
  }

  answered(asked: number, wall: number): void {
    this.roundTrip = Math.min(wall - asked, this.roundTrip ?? Infinity);
    this.open = this.cause = undefined;
  }

  /** A vehicle that has never answered is not judged, nor is one that is silent altogether. */
  judge(wall: number, heardAt: number, mayBeBackedUp: boolean): void {
    const { open, roundTrip } = this;
    if (wall - heardAt > HEARD_WITHIN) return void (this.open = undefined);
    if (!open || roundTrip === undefined || open.count < UNANSWERED) return;
    if (wall - open.since > roundTrip + (mayBeBackedUp ? BEHIND_BACKLOG : OVERDUE))
      this.cause = 'its reports still come, but it has stopped answering, so the link is down one way';
  }
}
