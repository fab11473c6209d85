// Old servers delete confirmed messages from a full stream, even under `discard: new`. On those, a
// limit is written into the stream's description instead of its settings, and clients enforce it.
import type { StreamConfig } from '@nats-io/jetstream';

const LIMIT_NAMES = ['max_msgs', 'max_bytes'] as const;

/** The name of a stream's limit. */
type LimitName = (typeof LIMIT_NAMES)[number];

/** A stream's limits. One that is not set is `Infinity`. */
type Limits = Record<LimitName, number>;

const DESCRIPTION = 'Limits that one-track clients enforce:';

/** How much of an unsafe limit clients use. The rest absorbs what they overshoot by. */
const SAFE_SHARE = 0.75;

/** The first server version that keeps every confirmed message when a stream reaches a limit. */
export function firstSafeVersion(name: LimitName, replicas: number): string {
  // Before 2.10.11, each replica decided for itself whether the stream was full.
  if (replicas > 1) return '2.10.11';
  // Before 2.10.5, the test for room left out the bytes that the store adds to a message.
  return name === 'max_bytes' ? '2.10.5' : '0';
}

/** The limits in a stream's settings that a server of this version loses messages at. */
export function unsafeLimitsOf(config: Partial<StreamConfig>, version: string): LimitName[] {
  // Since 2.11, a stream says which version of the server holds it.
  const actual = config.metadata?.['_nats.ver'] ?? version;
  return LIMIT_NAMES.filter((name) => {
    const safe = firstSafeVersion(name, config.num_replicas ?? 1);
    return (config[name] ?? 0) > 0 && actual.localeCompare(safe, 'en', { numeric: true }) < 0;
  });
}

/** Moves the named limits out of a new stream's settings and into its description. */
export function leaveToClients(
  config: Partial<StreamConfig>,
  names: LimitName[],
): Partial<StreamConfig> {
  if (names.length === 0) return config;
  const description = [DESCRIPTION, ...names.map((name) => `${name}=${config[name]}`)].join(' ');
  return { ...config, ...Object.fromEntries(names.map((name) => [name, -1])), description };
}

/** A stream's limit, whether the server or the clients enforce it. */
export function limitOf(config: StreamConfig, name: LimitName): number {
  return Math.min(config[name] > 0 ? config[name] : Infinity, describedLimit(config, name));
}

/** The limits that a client must enforce on a stream, or `undefined` if there are none. */
export function clientLimitsOf(config: StreamConfig, version: string): Limits | undefined {
  const limits = {
    max_msgs: describedLimit(config, 'max_msgs'),
    max_bytes: describedLimit(config, 'max_bytes'),
  };
  for (const name of unsafeLimitsOf(config, version)) {
    limits[name] = Math.min(limits[name], Math.ceil(config[name] * SAFE_SHARE));
  }
  return Math.min(limits.max_msgs, limits.max_bytes) < Infinity ? limits : undefined;
}

function describedLimit({ description = '' }: StreamConfig, name: LimitName): number {
  const match = new RegExp(`${DESCRIPTION}.* ${name}=(\\d+)`).exec(description);
  return match ? Number(match[1]) : Infinity;
}
