/** A worker that runs over all frames, so that the frame on screen never waits for it. It is ended after each run. */
import { expose } from 'comlink';
import { trackFrames, writeTrackMask } from './tracking.ts';

const tracking = { trackFrames, writeTrackMask };

export type TrackingWorker = typeof tracking;

expose(tracking);
