// A thread that codes a level offers its bands to the idle ones.

import type { LevelWork } from '../../entropy/subbands/schedule.js';
import type { Channel } from '../../platform/index.js';

/** A level of fewer samples is over before a helper has woken. */
const LEAST_SHARED_BAND = 4096;

/** An offer that a busy thread reads late has no bands left to take, and so does no harm. */
export function offerOn(channel: Channel): (work: LevelWork) => void {
  return (work) => {
    if (work.bands[0].width * work.bands[0].height >= LEAST_SHARED_BAND) channel.postMessage(work);
  };
}
