import type { ComponentChildren } from "preact";
import { useEffect, useRef } from "preact/hooks";

interface SelectProps<Value extends string> {
  label: string;
  value: Value;
  options: readonly Value[];
  names?: Partial<Record<string, string>>;
  onChange: (value: Value) => void;
}

export function Select<Value extends string>({ label, value, options, names, onChange }: SelectProps<Value>) {
  return (
    <label class="field">
      <span>{label}</span>
      <select aria-label={label} value={value} onChange={(event) => onChange(event.currentTarget.value as Value)}>
        {options.map((option) => (
          <option key={option} value={option}>
            {names && Object.hasOwn(names, option) ? names[option] : option}
          </option>
        ))}
      </select>
    </label>
  );
}

interface PopoverProps {
  label: string;
  class?: string;
  children: ComponentChildren;
}

/** A button with a panel, which closes on Escape or on a click elsewhere. */
export function Popover({ label, class: className = "", children }: PopoverProps) {
  const details = useRef<HTMLDetailsElement>(null);
  useEffect(() => {
    const close = (event: Event) => {
      const element = details.current;
      if (!element?.open) return;
      if (event instanceof KeyboardEvent ? event.key !== "Escape" : event.composedPath().includes(element)) return;
      if (event instanceof KeyboardEvent) element.querySelector("summary")?.focus();
      element.open = false;
    };
    const listening = new AbortController();
    for (const type of ["pointerdown", "keydown", "focusin"])
      addEventListener(type, close, { signal: listening.signal });
    return () => listening.abort();
  }, []);
  return (
    <details class={`popover ${className}`} ref={details}>
      <summary>{label}</summary>
      <div class="panel">{children}</div>
    </details>
  );
}

interface TabsProps<Value extends string> {
  label: string;
  value: Value;
  options: readonly Value[];
  names: Record<Value, string>;
  panel: string;
  onChange: (value: Value) => void;
}

export function Tabs<Value extends string>({ label, value, options, names, panel, onChange }: TabsProps<Value>) {
  const onKeyDown = (event: KeyboardEvent) => {
    const by = { ArrowLeft: options.length - 1, ArrowRight: 1 }[event.key];
    if (by === undefined) return;
    event.preventDefault();
    const index = (options.indexOf(value) + by) % options.length;
    onChange(options[index] ?? value);
    (event.currentTarget as HTMLElement).querySelectorAll("button")[index]?.focus();
  };
  return (
    <div class="tabs" role="tablist" aria-label={label} onKeyDown={onKeyDown}>
      {options.map((option) => (
        <button
          key={option}
          role="tab"
          aria-selected={option === value}
          aria-controls={panel}
          tabIndex={option === value ? 0 : -1}
          onClick={() => onChange(option)}
        >
          {names[option]}
        </button>
      ))}
    </div>
  );
}

const iconPaths = {
  first: "M4 3v10M12 3 6 8l6 5z",
  back: "M10 3 5 8l5 5",
  play: "M5 3v10l8-5z",
  pause: "M5 3v10M11 3v10",
  forward: "m6 3 5 5-5 5",
  last: "M12 3v10M4 3l6 5-6 5z",
  plus: "M3 8h10M8 3v10",
  minus: "M3 8h10",
  fit: "M2 6V2h4M10 2h4v4M14 10v4h-4M6 14H2v-4",
  close: "m4 4 8 8M12 4l-8 8",
  moon: "M13.5 9.5A6 6 0 0 1 6.5 2.5a6 6 0 1 0 7 7z",
  sun: "M8 5.5a2.5 2.5 0 1 0 0 5 2.5 2.5 0 0 0 0-5M8 1v1.5M8 13.5V15M1 8h1.5M13.5 8H15M3 3l1 1M12 12l1 1M3 13l1-1M12 4l1-1",
};

interface IconButtonProps {
  icon: keyof typeof iconPaths;
  label: string;
  class?: string;
  disabled?: boolean;
  onClick: () => void;
}

export function IconButton({ icon, label, class: className = "", disabled, onClick }: IconButtonProps) {
  return (
    <button class={`icon ${className}`} aria-label={label} title={label} disabled={disabled} onClick={onClick}>
      <svg viewBox="0 0 16 16" aria-hidden="true">
        <path d={iconPaths[icon]} />
      </svg>
    </button>
  );
}

export function Hint({ children }: { children: ComponentChildren }) {
  return <p class="hint">{children}</p>;
}

/** Long lists are cut, so that a large program cannot freeze the page. */
export const maxRows = 400;

export function CutNote({ total }: { total: number }) {
  return total > maxRows ? (
    <Hint>
      Only the first {maxRows} of {total} are shown. Export JSON has them all.
    </Hint>
  ) : null;
}
