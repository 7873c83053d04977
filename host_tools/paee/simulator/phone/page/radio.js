// One use of the simulated phone's radio, over a WebSocket. Closing it ends any connection.

export class Radio {
  /** @type {(event: {event: string, uuid: string, value: string}) => void} */
  onEvent = () => {};
  #socket = new WebSocket(new URL("radio", import.meta.url).href.replace(/^http/, "ws"));
  #opened = new Promise((resolve) => (this.#socket.onopen = resolve));
  #closed = Promise.withResolvers();
  #waiting = new Map();
  #lastId = 0;

  constructor() {
    this.#closed.promise.catch(() => {}); // nobody need be waiting at that moment
    this.#socket.onclose = () => {
      this.close();
      this.onEvent({ event: "disconnected", uuid: "", value: "" });
    };
    this.#socket.onmessage = ({ data }) => {
      const message = JSON.parse(data);
      if (message.event) return this.onEvent(message);
      this.#waiting.get(message.id)(message);
      this.#waiting.delete(message.id);
    };
  }

  /** @returns {Promise<any>} */
  async ask(action, details = {}) {
    const id = ++this.#lastId;
    await Promise.race([this.#closed.promise, this.#opened]);
    this.#socket.send(JSON.stringify({ id, do: action, ...details }));
    const { result, error } = await Promise.race([this.#closed.promise, new Promise((resolve) => this.#waiting.set(id, resolve))]);
    if (error) throw new DOMException(error[1], error[0]);
    return result;
  }

  close() {
    this.#closed.reject(new DOMException("GATT Server is disconnected.", "NetworkError"));
    this.#socket.close();
  }
}
