import { encodeCwav } from "@ctrkit/banner";
import { oneOf } from "@ctrkit/cli";
import { hasMagic } from "@ctrkit/core";
import { frameCount, readSound } from "@ctrkit/media";
import { defineTool, numberFlag, required, warn } from "./command.ts";

const FLAGS = {
  input: { names: ["-i", "--input"], value: "FILE", help: "A WAV or Ogg Vorbis sound." },
  loop: {
    names: ["-l", "--loop"],
    value: "true|false",
    parse: oneOf(["true", "false"]),
    help: "Whether it repeats.",
  },
  start: numberFlag(["-s", "--loopstartframe"], 32, "The frame that the loop goes back to. The default is 0."),
  // bannertool's help says -f where it reads -e.
  end: numberFlag(["-e", "-f", "--loopendframe"], 32, "The frame where the loop ends. The default is the last."),
};

export const makecwav = defineTool({
  name: "makecwav",
  summary: "Make a CWAV of 16-bit PCM. It keeps the sound's channels, rate and length.",
  usage: "-i SOUND -o OUT",
  flags: FLAGS,
  done: "Created CWAV",
  isOwnKind: (old) => hasMagic(old, "CWAV"),
  async make({ input, loop, ...frames }, inputs) {
    const sound = await readSound(await inputs.open(required(input, "-i SOUND")), { onWarning: warn });
    const length = frameCount(sound);
    const start = Number(frames.start ?? 0);
    const end = Number(frames.end) || length;
    if (start > end || end > length) {
      warn({ message: `The loop from frame ${start} to ${end} does not lie within the ${length} frames of ${input}.` });
    }
    return encodeCwav(sound, { loops: loop === "true", start, end });
  },
});
