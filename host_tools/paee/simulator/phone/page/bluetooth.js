// Stands in for navigator.bluetooth, and reaches the simulated unit. It is as strict as the Web
// Bluetooth specification: a user's gesture, optionalServices, the blocklist, one operation at a
// time, and attributes that are invalid after a disconnection.

import { askPasskey, choose } from "./dialogs.js";
import { Radio } from "./radio.js";

const MOST_VALUE_BYTES = 512;
const NAMES = { battery_service: 0x180f, current_time: 0x1805, device_information: 0x180a, battery_level: 0x2a19, serial_number_string: 0x2a25 };
const BLOCKLIST = [canonical(0x2a25)]; // the unit has no other attribute that is on the registry's list

/** @param {string | number} name */
function canonical(name) {
  const id = NAMES[name] ?? name;
  if (typeof id === "number") return `${id.toString(16).padStart(8, "0")}-0000-1000-8000-00805f9b34fb`;
  if (!/^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/.test(id)) throw new TypeError(`Invalid UUID: '${id}'.`);
  return id;
}

const view = (base64) => new DataView(Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0)).buffer);

/** The attributes of one connection. */
class Connection {
  radio = new Radio();
  isBusy = false;
  isOpen = false;
  /** @type {Record<string, string[]>} */
  services = {};
  /** @type {Map<string, Characteristic>} */
  characteristics = new Map();

  check() {
    if (!this.isOpen) throw new DOMException("GATT Server is disconnected. Cannot perform GATT operations.", "NetworkError");
  }

  async operate(action, details) {
    this.check();
    if (this.isBusy) throw new DOMException("GATT operation already in progress.", "NetworkError");
    this.isBusy = true;
    try {
      return await this.radio.ask(action, details);
    } finally {
      this.isBusy = false;
    }
  }
}

class Characteristic extends EventTarget {
  /** @type {DataView | null} */
  value = null;
  #connection;
  #isSubscribed = false;

  constructor(connection, uuid) {
    super();
    this.#connection = connection;
    this.uuid = uuid;
  }

  change(base64) {
    this.value = view(base64);
    this.dispatchEvent(new Event("characteristicvaluechanged"));
  }

  async readValue() {
    this.change(await this.#connection.operate("read", { uuid: this.uuid }));
    return this.value;
  }

  async writeValueWithResponse(data) {
    const bytes = ArrayBuffer.isView(data) ? new Uint8Array(data.buffer, data.byteOffset, data.byteLength) : new Uint8Array(data);
    if (bytes.length > MOST_VALUE_BYTES) throw new DOMException("Value can't exceed 512 bytes.", "InvalidModificationError");
    await this.#connection.operate("write", { uuid: this.uuid, value: btoa(String.fromCharCode(...bytes)) });
  }

  async startNotifications() {
    this.#connection.check();
    if (!this.#isSubscribed) await this.#connection.operate("subscribe", { uuid: this.uuid });
    this.#isSubscribed = true;
    return this;
  }
}

class Service {
  #connection;

  constructor(connection, uuid) {
    this.#connection = connection;
    this.uuid = uuid;
  }

  async getCharacteristic(name) {
    const [uuid, connection] = [canonical(name), this.#connection];
    if (BLOCKLIST.includes(uuid)) throw new DOMException("getCharacteristic(s) called with blocklisted UUID.", "SecurityError");
    connection.check();
    if (!connection.services[this.uuid].includes(uuid)) throw new DOMException("No Characteristics matching UUID found.", "NotFoundError");
    if (!connection.characteristics.has(uuid)) connection.characteristics.set(uuid, new Characteristic(connection, uuid));
    return connection.characteristics.get(uuid);
  }
}

class Server {
  /** @type {Connection | null} */
  #connection = null;
  #closeDialog = () => {};

  /** @param {Device} device */
  constructor(device) {
    this.device = device;
  }

  get connected() {
    return Boolean(this.#connection?.isOpen);
  }

  async connect() {
    if (this.connected) return this;
    const connection = (this.#connection = new Connection());
    connection.radio.onEvent = ({ event, uuid, value }) => {
      if (connection !== this.#connection) return;
      if (event === "notification") connection.characteristics.get(uuid)?.change(value);
      else if (event === "passkey") this.#closeDialog = askPasskey(connection.radio);
      else this.disconnect();
    };
    try {
      connection.services = await connection.radio.ask("connect", { address: this.device.id });
    } catch (error) {
      connection.radio.close();
      throw error;
    }
    connection.isOpen = true;
    return this;
  }

  disconnect() {
    const [connection, wasConnected] = [this.#connection, this.connected];
    if (!connection) return;
    this.#connection = null;
    connection.isOpen = false;
    connection.radio.close();
    this.#closeDialog();
    if (wasConnected) this.device.dispatchEvent(new Event("gattserverdisconnected"));
  }

  async getPrimaryService(name) {
    const [uuid, connection] = [canonical(name), this.#connection];
    if (!this.device.allowed.has(uuid)) throw new DOMException("Origin is not allowed to access the service. Add it to 'optionalServices'.", "SecurityError");
    if (!connection?.isOpen) throw new DOMException("GATT Server is disconnected. Cannot retrieve services.", "NetworkError");
    if (!(uuid in connection.services)) throw new DOMException("No Services matching UUID found in Device.", "NotFoundError");
    return new Service(connection, uuid);
  }
}

class Device extends EventTarget {
  allowed = new Set();
  gatt = new Server(this);

  constructor({ address, name }) {
    super();
    this.id = address;
    this.name = name;
  }
}

/** @type {Map<string, Device>} */
const devices = new Map();

/** @type {<T>(use: (radio: Radio) => Promise<T>) => Promise<T>} */
function withRadio(use) {
  const radio = new Radio();
  return use(radio).finally(() => radio.close());
}

// There is no getDevices(), as Chrome keeps that behind a flag.
const bluetooth = {
  getAvailability: () => withRadio((radio) => radio.ask("is_on")).catch(() => false),

  /** @param {{filters?: {services: string[]}[], optionalServices?: string[]}} options */
  async requestDevice({ filters, optionalServices = [] } = {}) {
    if (!filters?.length) throw new TypeError("'filters' must be present, and not empty.");
    const wanted = filters.map((filter) => filter.services.map(canonical));
    const allowed = [...wanted.flat(), ...optionalServices.map(canonical)];
    if (!navigator.userActivation.isActive) throw new DOMException("Must be handling a user gesture to show a permission request.", "SecurityError");
    const found = await withRadio(async (radio) => {
      if (!(await radio.ask("is_on").catch(() => false))) throw new DOMException("Bluetooth adapter not available.", "NotFoundError");
      return choose(radio, ({ services }) => wanted.some((all) => all.every((uuid) => services.includes(uuid))));
    });
    if (!found) throw new DOMException("User cancelled the requestDevice() chooser.", "NotFoundError");
    const device = devices.get(found.address) ?? new Device(found);
    devices.set(found.address, device);
    for (const uuid of allowed) device.allowed.add(uuid);
    return device;
  },
};

Object.defineProperty(navigator, "bluetooth", { value: bluetooth, configurable: true });
