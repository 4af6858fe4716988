// Follows one supply over Home Assistant's websocket, through restarts and reloads.

/** @import {Answer, Connection, Status, Supply} from "./types.js" */
import { hourOf } from "./calendar.js";

/** @typedef {Answer & {askedAt: Status}} DatedAnswer */

const RETRY_MILLISECONDS = 10_000;

/** @param {DatedAnswer} answer @param {Status} status */
function isOutdated({ error, askedAt }, status) {
  if (status.history) return false;
  if (error !== undefined || askedAt.history) return status !== askedAt;
  return hourOf(status.now) !== hourOf(askedAt.now);
}

export class SupplyLink {
  /** @type {Supply[] | undefined} */
  supplies;
  /** @type {Status | {loaded: false} | undefined} */
  status;
  /** @type {{code?: string, message?: string} | undefined} */
  error;

  #connection;
  #wantedId;
  #language;
  #onChange;
  #attempt = 0;
  #timer = 0;
  /** @type {(() => Promise<void>) | undefined} */
  #unsubscribe;
  /** @type {Map<string, DatedAnswer>} */
  #answers = new Map();

  /**
   * @param {Connection} connection
   * @param {string | undefined} entryId The first supply, if none is given.
   * @param {string} language
   * @param {() => void} onChange
   */
  constructor(connection, entryId, language, onChange) {
    this.#connection = connection;
    this.#wantedId = entryId;
    this.#language = language;
    this.#onChange = onChange;
    connection.addEventListener("ready", this.#reconnected);
    this.open();
  }

  get entryId() {
    return this.#wantedId ?? this.supplies?.[0]?.entry_id;
  }

  /** Subscribes afresh, and keeps trying until the supply is loaded. */
  async open() {
    const attempt = this.#stop();
    const isCurrent = () => attempt === this.#attempt;
    this.#answers.clear();
    try {
      const supplies = await this.#connection.sendMessagePromise({
        type: "greek_electricity/supplies",
      });
      if (!isCurrent()) return;
      this.supplies = supplies;
      if (!this.entryId) return this.#show(undefined);
      const unsubscribe = await this.#connection.subscribeMessage(
        (status) => isCurrent() && this.#show(status),
        this.#message("subscribe"),
        // The connection's own attempt would come before the integration has loaded.
        { resubscribe: false },
      );
      if (isCurrent()) this.#unsubscribe = unsubscribe;
      else await unsubscribe();
    } catch (error) {
      if (isCurrent()) this.#show(undefined, Object(error));
    }
  }

  close() {
    this.#connection.removeEventListener("ready", this.#reconnected);
    this.#stop();
  }

  /**
   * The answer to a command so far. It is asked again each hour and once the history is
   * priced, or after a failure at the supply's next change. The old one stands meanwhile.
   * @param {string} command @param {object} fields @param {Status} status
   * @returns {Answer}
   */
  ask(command, fields, status) {
    const message = { ...this.#message(command), ...fields };
    const key = JSON.stringify(message);
    const known = this.#answers.get(key);
    if (known && !isOutdated(known, status)) return known;

    /** @type {DatedAnswer} */
    const answer = { askedAt: status, value: known?.value };
    this.#answers.set(key, answer);
    this.#connection
      .sendMessagePromise(message)
      .then(
        (value) => (answer.value = value),
        (error) => (answer.error = error?.message ?? ""),
      )
      .then(this.#onChange);
    return answer;
  }

  #reconnected = () => {
    // The old subscription's number may now belong to another card.
    this.#unsubscribe = undefined;
    this.open();
  };

  /** @param {string} command */
  #message(command) {
    const type = `greek_electricity/${command}`;
    return { type, entry_id: this.entryId, language: this.#language };
  }

  /** @param {SupplyLink["status"]} status @param {SupplyLink["error"]} [error] */
  #show(status, error) {
    this.status = status;
    this.error = error;
    clearTimeout(this.#timer);
    if (!status?.loaded) {
      this.#answers.clear();
      this.#timer = setTimeout(() => this.open(), RETRY_MILLISECONDS);
    }
    this.#onChange();
  }

  #stop() {
    clearTimeout(this.#timer);
    // It fails only where the connection, and the subscription with it, is gone.
    this.#unsubscribe?.().catch(() => {});
    this.#unsubscribe = undefined;
    return ++this.#attempt;
  }
}
