/** Whether to add the few tests that take long or need the network, as `.ci/run` does. */
export const isThorough = Boolean(process.env.TREELINE_THOROUGH);
