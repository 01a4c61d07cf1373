import type { ComponentChildren } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { List, Resource } from '../api/use-resource.js';

interface Titled {
  readonly title: string;
  readonly children?: ComponentChildren;
}

interface HeadingProps extends Titled {
  readonly beside?: ComponentChildren;
  readonly below?: ComponentChildren;
}

/** Opens a page as a page load would: it names the tab, and the keyboard starts from here. */
export function PageHeading({ title, beside, below, children }: HeadingProps) {
  const heading = useRef<HTMLHeadingElement>(null);
  useLayoutEffect(() => {
    document.title = `${title} · Headgate`;
    heading.current?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }, [title]);
  return (
    <div class="page-heading">
      <div>
        <div class="title">
          <h1 ref={heading} tabIndex={-1}>
            {title}
          </h1>
          {beside}
        </div>
        {below && <p class="muted">{below}</p>}
      </div>
      <div class="actions">{children}</div>
    </div>
  );
}

export function Panel({ title, tools, children }: Titled & { tools?: ComponentChildren }) {
  return (
    <section class="panel" aria-label={title}>
      <header>
        <h2>{title}</h2>
        {tools}
      </header>
      {children}
    </section>
  );
}

export function Empty({ title, children }: Titled) {
  return (
    <div class="empty">
      <strong>{title}</strong>
      <p>{children}</p>
    </div>
  );
}

/** Lets wide content scroll by itself, by keyboard too. */
export function Scroller({ title, children }: Titled) {
  return (
    <div class="scroller" role="group" aria-label={title} tabIndex={0}>
      {children}
    </div>
  );
}

export function Alert({ message }: { message: string | undefined }) {
  return message === undefined ? null : (
    <p class="alert" role="alert">
      {message}
    </p>
  );
}

interface LoadedProps<T> {
  readonly from: Resource<T> & Pick<List<unknown>, 'showMore'>;
  readonly children: (data: T) => ComponentChildren;
}

export function Loaded<T>({ from: { data, error, showMore }, children }: LoadedProps<T>) {
  return (
    <>
      <Alert message={error?.mayPass ? `${error.message} Trying again…` : error?.message} />
      {data === undefined ? !error && <p class="loading">Loading…</p> : children(data)}
      {showMore && (
        <button class="more" onClick={showMore}>
          Show more
        </button>
      )}
    </>
  );
}

/** Names with their values. Those without a value are left out. */
export function Facts({ of }: { of: readonly (readonly [string, ComponentChildren])[] }) {
  const known = of.filter(([, value]) => value !== null && value !== undefined);
  return (
    <dl class="facts">
      {known.map(([name, value]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}
