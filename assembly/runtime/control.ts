// The start of memory. The coordinator zeroes the control block before each job.
//
//   0        static data, the same in every instance
//   CONTROL  the words below, a cache line each
//   PRIVATE  PRIVATE_BYTES for each thread
//   ...      the arena

export const CONTROL: usize = 1 << 16;
export const PRIVATE: usize = 1 << 17;
export const PRIVATE_BYTES: usize = 1 << 17;

/** Set to end the job: by the coordinator to cancel, or by a worker that failed. */
export const STOP: usize = CONTROL;
/** Counts barriers passed. Waiting threads sleep on it. */
export const EPOCH: usize = CONTROL + 128;
export const ARRIVED: usize = CONTROL + 256;
export const SLEEPERS: usize = CONTROL + 384;
/** The next unclaimed item of the current parallel loop. */
export const NEXT_ITEM: usize = CONTROL + 512;
/** The bytes that tasks have claimed above the arena's top, in 64 bits. */
export const CLAIMED: usize = CONTROL + 640;
export const GROW_LOCK: usize = CONTROL + 768;
