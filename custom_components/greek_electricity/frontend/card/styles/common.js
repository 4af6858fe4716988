import { css } from "../lit.js";

export const COMMON = css`
  :host {
    display: block;
    --muted: var(--secondary-text-color);
    --rule: var(--divider-color);
    --accent: var(--primary-color);
    --accent-text: color-mix(in srgb, var(--accent) 65%, var(--primary-text-color));
    --caution: var(--warning-color);
    --tint: color-mix(in srgb, var(--primary-text-color) 5%, transparent);
  }
  * {
    box-sizing: border-box;
  }
  h2,
  h3,
  p,
  ul,
  ol {
    margin: 0;
    padding: 0;
    list-style: none;
  }
  h3,
  b,
  strong {
    font-size: inherit;
    font-weight: 500;
  }
  button,
  select {
    padding: 0;
    border: 0;
    background: none;
    color: inherit;
    font: inherit;
    cursor: pointer;
  }
  :focus-visible {
    outline: 2px solid var(--accent);
    outline-offset: 2px;
    border-radius: 4px;
  }

  ha-card {
    padding: 16px;
    line-height: 1.4;
    font-variant-numeric: tabular-nums;
    overflow-wrap: anywhere;
  }
  header {
    display: flex;
    align-items: flex-start;
    justify-content: space-between;
    gap: 8px;
  }
  header > div {
    min-width: 0;
  }
  h2 {
    font-size: 1.3em;
    font-weight: 500;
  }
  select {
    max-width: 100%;
    margin: 0 8px 0 -4px;
    text-overflow: ellipsis;
    field-sizing: content;
  }
  option {
    background: var(--card-background-color);
  }
  .view {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 14px;
    margin-top: 14px;
  }

  .tabs {
    display: flex;
    margin: 4px -16px 0;
    padding: 0 8px;
    overflow-x: auto;
    scrollbar-width: none;
    white-space: nowrap;
    border-bottom: 1px solid var(--rule);
  }
  .tabs button {
    flex: auto;
    height: 44px;
    padding: 0 4px;
    outline-offset: -2px;
    border-bottom: 2px solid transparent;
    color: var(--muted);
    font-weight: 500;
  }
  /* Five Greek names fit a small phone only like this. */
  .tabs:has(:nth-child(5)) {
    padding: 0;
    font-size: 0.9em;
  }
  .tabs [aria-selected="true"] {
    border-color: var(--accent);
    color: var(--accent-text);
  }

  .muted {
    color: var(--muted);
    font-weight: 400;
  }
  .small,
  .notes {
    font-size: 0.86em;
  }
  .row {
    display: flex;
    align-items: baseline;
    justify-content: space-between;
    gap: 12px;
  }
  .row > :last-child:not(:only-child) {
    flex: none;
  }
  .headline {
    display: flex;
    justify-content: space-between;
    gap: 12px;
  }
  .headline > :first-child {
    flex: none;
  }
  .beside {
    text-align: right;
  }
  .figure {
    font-size: 2.4em;
    font-weight: 500;
    line-height: 1.2;
    letter-spacing: -0.02em;
  }
  .figure small {
    color: var(--muted);
    font-size: 0.42em;
    font-weight: 400;
    letter-spacing: 0;
  }
  .second {
    font-size: 1.4em;
    font-weight: 500;
  }
  .beside .second {
    padding-top: 0.58em;
    white-space: nowrap;
  }
  .panel {
    display: grid;
    gap: 4px;
    padding: 12px;
    border-radius: 10px;
    background: var(--tint);
  }
  .chip {
    flex: none;
    padding: 2px 8px;
    border-radius: 1em;
    background: color-mix(in srgb, var(--accent) 20%, transparent);
    color: var(--primary-text-color);
    font-size: 0.86rem;
    white-space: nowrap;
  }
  .chip.caution {
    background: color-mix(in srgb, var(--caution) 22%, transparent);
  }
  p > .chip {
    margin-left: 8px;
  }
  .link {
    min-height: 40px;
    align-content: center;
    color: var(--accent-text);
    font-weight: 500;
    text-decoration: none;
  }
  .leads {
    display: flex;
    align-items: center;
    justify-content: space-between;
    gap: 8px;
    width: 100%;
    min-height: 36px;
    text-align: start;
  }
  .leads::after {
    content: "›" / "";
    color: var(--muted);
    font-size: 1.5em;
  }
  .advice {
    padding-top: 8px;
    border-top: 1px solid var(--rule);
  }
  .notes {
    display: grid;
    gap: 4px;
    padding-left: 10px;
    border-left: 3px solid var(--caution);
  }
  .notes p {
    color: var(--muted);
  }
  .gauge {
    height: 6px;
    margin: 4px 0;
    border-radius: 3px;
    background: var(--rule);
  }
  .gauge div {
    height: 100%;
    border-radius: inherit;
    background: var(--fill, var(--accent));
  }
  summary {
    cursor: pointer;
  }

  .state {
    display: grid;
    min-height: 180px;
    place-content: center;
    justify-items: center;
    gap: 6px;
    color: var(--muted);
    text-align: center;
  }
  .state strong {
    color: var(--primary-text-color);
  }
  .spinner {
    width: 24px;
    height: 24px;
    border: 3px solid var(--rule);
    border-top-color: var(--accent);
    border-radius: 50%;
  }
  @media (prefers-reduced-motion: no-preference) {
    .spinner {
      animation: spin 1s linear infinite;
    }
  }
  @keyframes spin {
    to {
      rotate: 1turn;
    }
  }
  @media (forced-colors: active) {
    .bar,
    .mark,
    .gauge,
    .stack,
    .swatch {
      forced-color-adjust: none;
    }
  }
`;
