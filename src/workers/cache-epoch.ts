let epochs = 0;

/** Workers remember what they found in folders under such a number. A new one makes them look again. */
export const newCacheEpoch = (): number => ++epochs;
