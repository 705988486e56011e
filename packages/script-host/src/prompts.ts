export interface MenuOptions {
  /** The user may back out, and the prompt then returns `undefined`. Otherwise it never does. */
  cancellable?: boolean;
}

export interface TextOptions extends MenuOptions {
  /** What stands in the field at first. */
  initial?: string;
  /** The most characters that the answer may have. */
  maxLength?: number;
}

export interface NumberOptions {
  /** The smallest answer. The default is 0. */
  least?: number;
  /** The largest answer. The default is the largest safe integer. */
  most?: number;
}

/** How a script talks to its user. Every call blocks until it has its answer, and throws if there can be none. */
export interface Prompts {
  /** Shows text. It takes no answer. */
  message(text: string): void;
  /** Asks for yes or no. */
  choice(prompt: string): boolean;
  /** Asks for one of `labels`, and returns its index. */
  menu(prompt: string, labels: readonly string[], options?: MenuOptions): number | undefined;
  text(prompt: string, options?: TextOptions): string | undefined;
  number(prompt: string, options?: NumberOptions): number;
}
