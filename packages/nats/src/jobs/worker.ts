import type { Worker as AnyWorker } from 'one-track-jobs/internal';
import type { Publisher } from '../store/publisher.js';
import type { Store } from '../store/store.js';
import type { Acknowledgements } from './acks.js';

/** The settings and parts of a running `work`. */
export interface Worker extends AnyWorker {
  store: Store;
  publisher: Publisher;
  acks: Acknowledgements;
  /** The bytes of the failed jobs that wait, outside the slots, for their dead letters to be stored. */
  parkedBytes: number;
}
