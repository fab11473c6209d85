/** One of a service's two streams: that of its jobs, or that of its dead letters. */
export type StreamKind = 'jobs' | 'dead';

/** What a service's subjects, streams and consumer are called. Stored jobs depend on these. */
export type Names = ReturnType<typeof namesOf>;

/** The names for a service, whose own name has been checked. */
export const namesOf = (service: string) => ({
  service,
  calls: `one-track.${service}.calls`,
  /** Both the queue group and the consumer. */
  group: 'workers',
  jobs: { subject: `one-track.${service}.jobs`, stream: `one-track-${service}-jobs` },
  dead: { subject: `one-track.${service}.dead`, stream: `one-track-${service}-dead` },
});
