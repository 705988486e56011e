import type { FlowName } from "../commands.ts";
import { LIMITS } from "../language.ts";
import { fail } from "../machine/failure.ts";
import type { Invocation, Machine } from "../machine/machine.ts";
import { Outline, type Label } from "../outline.ts";
import type { Script } from "../script.ts";
import { quote } from "../text.ts";
import { openLoop } from "./walk.ts";

/** Where the script goes after the current line, if not to the one below. */
type Detour = "next-branch" | "end" | "loop-end" | "loop-start" | Label;

/**
 * Which line runs next. The console keeps no stack of blocks, only a count of them and one loop, and scans for keywords
 * when it skips. That decides what a script with broken blocks does, so no tree is built here either.
 */
export class Flow {
  /** The place of the running line. */
  index = 0;
  /** A line was broken. From then on no failure is forgiven, even where `not` turned that one into a success. */
  brokenLine: number | undefined;
  readonly #script: Script;
  readonly #machine: Machine;
  readonly #outline: Outline;
  /** The lines of the `if`s that have run and whose `end` has not. */
  #openIfs: number[] = [];
  #loop: { readonly index: number; paths?: AsyncIterator<string, void> } | undefined;
  #detour: Detour | undefined;

  constructor(script: Script, machine: Machine) {
    this.#script = script;
    this.#machine = machine;
    this.#outline = new Outline(script.lines);
  }

  /** Whether an `elif` would test its condition: no branch of its block has run. */
  get seeksBranch(): boolean {
    return this.#detour === "next-branch";
  }

  markBroken(): void {
    this.brokenLine ??= this.#lineAt(this.index);
  }

  /** Does a command that steers the script. `condition` is the outcome of the command after `if` or `elif`. */
  async perform(name: FlowName, { args, flags }: Invocation, condition: boolean): Promise<void> {
    switch (name) {
      case "if":
        this.#openIfs.push(this.#lineAt(this.index));
        return this.#enterBranch(condition);
      case "elif":
      case "else":
        if (this.seeksBranch) return this.#enterBranch(name === "else" || condition);
        this.#detour = "end";
        return;
      case "end":
        if (this.#openIfs.pop() === undefined) this.#failForGood("This end has no if.");
        this.#detour = undefined;
        return;
      case "for":
        if (this.#loop) this.#failForGood("This for is inside another. Loops cannot nest.");
        // Even a loop that cannot start goes on at its next.
        this.#loop = { index: this.index };
        this.#detour = "loop-end";
        this.#loop.paths = await openLoop(this.#machine, args[0], args[1], flags.includes("r"));
        return;
      case "next":
        return this.#nextPath();
      case "goto":
        this.#detour = this.#outline.target(args[0]) ?? this.#noLabel(args[0]);
        return;
      case "labelsel":
        return this.#chooseLabel(args[0], args[1], flags.includes("k"));
    }
  }

  /** The place of the next line, or what is wrong with the block that must be skipped to get there. */
  destination(): number | string {
    const detour = this.#detour;
    if (detour === undefined) return this.index + 1;
    if (detour === "loop-end") return this.#outline.nextAfter(this.index) ?? "This for has no next.";
    if (detour === "loop-start") {
      this.#detour = undefined;
      const start = this.#loop!.index;
      // The console takes a jump to the same line for none, so a loop without a body is left open.
      return this.#lineAt(start) + 1 === this.#lineAt(this.index) ? this.index + 1 : start + 1;
    }
    if (typeof detour === "string") {
      const found = detour === "end" ? this.#outline.endAfter(this.index) : this.#outline.branchAfter(this.index);
      return found ?? "This block has no end.";
    }
    this.#openIfs = [];
    this.#loop = undefined;
    this.#detour = undefined;
    return detour.index;
  }

  /** A block that is still open at the end of the script. */
  unclosed(): { line: number; message: string } | undefined {
    const line = this.#openIfs.at(-1);
    if (line !== undefined) return { line, message: "The script ended inside this if. Add its end." };
    return this.#loop && { line: this.#lineAt(this.#loop.index), message: "The script ended inside this for." };
  }

  #lineAt(index: number): number {
    return this.#script.lines[index]!.line;
  }

  #enterBranch(taken: boolean): void {
    this.#detour = taken ? undefined : "next-branch";
  }

  #failForGood(message: string): never {
    this.markBroken();
    return fail({ code: "broken-block", message });
  }

  async #nextPath(): Promise<void> {
    const { variables } = this.#machine;
    if (!this.#loop) this.#failForGood("This next has no for.");
    const path = (await this.#loop.paths?.next())?.value;
    this.#detour = path === undefined ? undefined : "loop-start";
    if (path === undefined) this.#loop = undefined;
    variables.set("FORPATH", path ?? "");
  }

  #noLabel(pattern: string): never {
    const hiddenBy = this.#outline.matching(pattern)[0]?.hiddenBy;
    const place = hiddenBy ? ` outside the ${hiddenBy.word} on line ${hiddenBy.line}` : "";
    return fail({
      code: "unknown-label",
      message: `There is no label ${quote(pattern)}${place}.`,
      fields: { label: pattern },
    });
  }

  #chooseLabel(prompt: string, pattern: string, byButton: boolean): void {
    const entries = this.#outline.menu(pattern, byButton).slice(0, LIMITS.menuEntries);
    if (entries.length === 0) this.#noLabel(pattern);
    const captions = entries.map(({ caption }) => caption);
    const choice = this.#machine.prompts.menu(prompt, captions, { cancellable: true });
    this.#detour = entries[choice ?? -1]?.label ?? fail("The menu was cancelled.");
  }
}
