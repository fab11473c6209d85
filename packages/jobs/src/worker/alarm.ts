type Alarm = { ring(delay?: number): void; wait(): Promise<void> };

/** Lets an idle worker sleep until its store may have a job: for `longest` milliseconds at most. */
export function createAlarm(longest: number, stopping: AbortSignal): Alarm {
  let hasRung = false;
  let onRing: (() => void) | undefined;
  let timer: NodeJS.Timeout | undefined;
  let dueAt = Infinity;

  /** Rings now, or after `delay` milliseconds unless it is set for an earlier time. */
  function ring(delay = 0): void {
    const wait = Math.min(delay, longest);
    if (wait <= 0 || stopping.aborted) {
      hasRung = true;
      onRing?.();
    } else if (performance.now() + wait < dueAt) {
      clearTimeout(timer);
      dueAt = performance.now() + wait;
      timer = setTimeout(() => {
        dueAt = Infinity;
        ring();
      }, wait);
    }
  }

  /** Resolves once it has rung since the last wait ended. */
  async function wait(): Promise<void> {
    ring(longest);
    if (!hasRung) {
      await new Promise<void>((resolve) => {
        onRing = resolve;
      });
    }
    hasRung = false;
  }

  stopping.addEventListener('abort', () => {
    clearTimeout(timer);
    ring();
  });
  return { ring, wait };
}
