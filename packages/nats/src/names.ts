/** One of a service's two streams: that of its jobs, or that of its dead letters. */
export type StreamKind = 'jobs' | 'dead';

/** What a service's subjects, streams and consumer are called. Stored jobs depend on these. */
export interface Names {
  service: string;
  calls: string;
  /** Both the queue group and the consumer. */
  group: string;
  jobs: { subject: string; stream: string };
  dead: { subject: string; stream: string };
}

/** The names for a service, whose own name has been checked. */
export function namesOf(service: string): Names {
  const stored = (kind: StreamKind): Names['jobs'] => ({
    subject: `one-track.${service}.${kind}`,
    stream: `one-track-${service}-${kind}`,
  });
  return {
    service,
    calls: `one-track.${service}.calls`,
    group: 'workers',
    jobs: stored('jobs'),
    dead: stored('dead'),
  };
}
