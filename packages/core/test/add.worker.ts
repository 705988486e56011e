/** Adds a number to each byte, and says whether another thread did it. */
export function start(setup: { failsElsewhere?: "start" | "job" }) {
  const isElsewhere = !("isCallingThread" in globalThis);
  if (isElsewhere && setup.failsElsewhere === "start") throw new Error("no start");
  return (input, output, amount) => {
    if (amount < 0 || (isElsewhere && setup.failsElsewhere === "job")) throw new RangeError("no job");
    for (const end = Date.now() + 2; Date.now() < end;);
    output.set(input.map((byte) => byte + amount));
    return isElsewhere;
  };
}
