export type {
  DeadLetter,
  DrainableQueue,
  EnqueueOptions,
  JobContext,
  JobStats,
  Queue,
  QueueOptions,
  Service,
  WorkOptions,
} from './types.js';
