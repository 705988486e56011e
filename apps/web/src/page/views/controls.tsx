import type { IconImage } from "@ctrkit/smdh";
import type { ComponentChildren, VNode } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import { chosenFolder } from "../picking.ts";
import { arrivals, enter, give, typed, type Purpose } from "../state.ts";

/** Long enough that a half-typed id is not called wrong. */
const TYPING_PAUSE_MS = 500;

interface ButtonProps {
  readonly id?: string;
  readonly class?: string;
  /** For a screen reader, where the text alone is not enough. */
  readonly label?: string;
  readonly isOff?: boolean;
  readonly onPress: () => void;
  readonly children: ComponentChildren;
}

/** It is never `disabled`, which would drop the focus. */
export function Button({ label, isOff, onPress, ...rest }: ButtonProps): VNode {
  return <button type="button" aria-label={label} aria-disabled={isOff} onClick={() => isOff || onPress()} {...rest} />;
}

interface PickProps extends Omit<ButtonProps, "onPress"> {
  readonly purpose?: Purpose;
  readonly isFolder?: boolean;
}

/** Opens the dialog for files or for a folder. */
export function PickButton({ purpose, isFolder, ...button }: PickProps): VNode {
  const input = useRef<HTMLInputElement>(null);
  const take = (): void => {
    const files = [...input.current!.files!];
    // Otherwise choosing the same file again would be no change.
    input.current!.value = "";
    if (files.length > 0) give(() => (isFolder ? [chosenFolder(files)] : files), purpose);
  };
  return (
    <>
      <Button {...button} onPress={() => input.current!.click()} />
      <input
        ref={input}
        id={button.id && `${button.id}-input`}
        type="file"
        multiple
        hidden
        onChange={take}
        {...{ webkitdirectory: isFolder }}
      />
    </>
  );
}

/** A view's heading. It takes the focus when something arrives, so that the Tab key goes on from there. */
export function Heading({ id, children }: { id: string; children: ComponentChildren }): VNode {
  const heading = useRef<HTMLHeadingElement>(null);
  useEffect(() => heading.current!.focus({ preventScroll: true }), [arrivals.value]);
  return (
    <h2 ref={heading} id={id} tabIndex={-1}>
      {children}
    </h2>
  );
}

export interface Choice<Value> {
  readonly value: Value;
  readonly label: string;
  readonly detail: string;
}

interface ChoicesProps<Value> {
  readonly label: string;
  readonly choices: readonly Choice<Value>[];
  readonly chosen: Value;
  readonly isOff?: boolean;
  readonly onChoose: (value: Value) => void;
}

export function Choices<Value extends string>({ label, choices, chosen, isOff, onChoose }: ChoicesProps<Value>): VNode {
  return (
    <fieldset class="formats" aria-label={label} disabled={isOff}>
      {choices.map(({ value, ...text }) => (
        <label key={value}>
          <input type="radio" name={label} value={value} checked={value === chosen} onChange={() => onChoose(value)} />
          <b>{text.label}</b> <small>{text.detail}</small>
        </label>
      ))}
    </fieldset>
  );
}

interface CheckProps {
  readonly checked: boolean;
  readonly onChange: (checked: boolean) => void;
  readonly children: ComponentChildren;
}

export function Check({ checked, onChange, children }: CheckProps): VNode {
  return (
    <label class="check">
      <input type="checkbox" checked={checked} onChange={({ currentTarget }) => onChange(currentTarget.checked)} />
      {children}
    </label>
  );
}

/** What was typed into a field, and what that means. */
export interface Entered<Value> {
  readonly key: string;
  readonly text: string;
  readonly value?: Value;
  readonly error?: string;
}

/** `parse` throws at a text that is wrong. An empty field has no value. */
export function entered<Value>(key: string, parse: (text: string) => Value): Entered<Value> {
  const text = typed.value[key] ?? "";
  try {
    return { key, text, value: text.trim() === "" ? undefined : parse(text.trim()) };
  } catch (error) {
    return { key, text, error: (error as Error).message };
  }
}

interface FieldProps {
  readonly id: string;
  readonly label: string;
  readonly field: Entered<unknown>;
  /** The value that an empty field keeps. */
  readonly placeholder?: string;
  readonly isWide?: boolean;
}

export function Field({ id, label, field: { key, text, error }, placeholder, isWide }: FieldProps): VNode {
  const [settled, setSettled] = useState(text);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(text), TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [text]);
  return (
    <>
      <label class={isWide ? "wide" : undefined}>
        {label}
        <input
          id={id}
          type="text"
          value={text}
          placeholder={placeholder}
          spellcheck={false}
          aria-invalid={error !== undefined}
          aria-errormessage={`${id}-error`}
          onInput={({ currentTarget }) => enter(key, currentTarget.value)}
        />
      </label>
      {error && settled === text && (
        <InView id={`${id}-error`} class="field-error" role="alert">
          {error}
        </InView>
      )}
    </>
  );
}

interface InViewProps {
  readonly id?: string;
  readonly class: string;
  readonly role?: "alert";
  readonly children: ComponentChildren;
}

/** Scrolls into sight when it appears. On a phone it would often be below the screen. */
export function InView(props: InViewProps): VNode {
  const box = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => box.current!.scrollIntoView({ block: "nearest" }), []);
  return <div ref={box} {...props} />;
}

export function Icon({ id, icon }: { id?: string; icon: IconImage | undefined }): VNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  useLayoutEffect(() => {
    if (icon)
      canvas.current!.getContext("2d")?.putImageData(new ImageData(new Uint8ClampedArray(icon.pixels), 48), 0, 0);
  }, [icon]);
  return icon ? <canvas ref={canvas} id={id} class="icon" width={48} height={48} aria-hidden /> : <span class="icon" />;
}
