import fc from "fast-check";

// A fixed seed makes every failure repeatable. Set CTRKIT_SEED to explore other cases.
fc.configureGlobal({ seed: Number(process.env.CTRKIT_SEED ?? 3), numRuns: 50 });
