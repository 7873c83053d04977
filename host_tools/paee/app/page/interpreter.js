// A worker that runs MicroPython's WebAssembly (WASI) build, for python.js.
//
// Each call gets a fresh interpreter. It has no files and no network: it asks this module for its
// request and for the bytecode of each module, and it answers in JSON.

// The collector cannot see WebAssembly's locals, so it is off. The heap is dropped after the call.
const MAIN = `
import binascii, gc, host, io, json, os, sys
gc.disable()

class Modules:
    paths = json.loads(host.call("paths", ""))
    def mount(self, *_): pass
    def open(self, path, _): return io.BytesIO(binascii.a2b_base64(host.call("module", path[1:])))
    def stat(self, path):
        if path[1:] not in self.paths: raise OSError(2)
        return (0x8000 if path.endswith(".mpy") else 0x4000,) + (0,) * 9

os.mount(Modules(), "/app")
sys.path[:] = ["/app"]
request = ""
while part := host.call("request", ""):
    request += part
module, function, arguments = json.loads(request)
module = __import__("paee.app.in_browser." + module, None, None, [function])
try:
    host.call("result", json.dumps(getattr(module, function)(*arguments)))
except ValueError as error:
    host.call("refusal", str(error))
`;
const ARGUMENTS = ["micropython", "-X", "heapsize=64M", "-c", MAIN];
const PART_CHARS = 32_000;
const REPLY_BYTES = 4 * PART_CHARS;
const [SUCCESS, BAD_FILE] = [0, 8]; // WASI's error numbers

class Exit extends Error {}

/** One run of the interpreter, with the few system calls that it needs. */
class Run {
  memory = new WebAssembly.Memory({ initial: 0 });
  printed = "";
  /** @type {{result?: string, refusal?: string}} */
  outcome = {};

  /**
   * @param {Record<string, string>} modules
   * @param {string} request
   */
  constructor(modules, request) {
    this.modules = modules;
    this.request = request;
  }

  read = (at, size) => new TextDecoder().decode(new Uint8Array(this.memory.buffer, at, size));
  u32 = (at) => new DataView(this.memory.buffer).getUint32(at, true);
  setU32 = (at, value) => new DataView(this.memory.buffer).setUint32(at, value, true);
  write = (text, at, room) => new TextEncoder().encodeInto(text, new Uint8Array(this.memory.buffer, at, room)).written;

  /**
   * @param {string} name
   * @param {string} text
   */
  answer(name, text) {
    if (name === "module") return this.modules[text];
    if (name === "paths") {
      const paths = Object.keys(this.modules).flatMap((path) => path.split("/").map((_, at, parts) => parts.slice(0, at + 1).join("/")));
      return JSON.stringify([...new Set(paths)]);
    }
    if (name === "request") {
      const isSplitPair = /[\uD800-\uDBFF]/.test(this.request[PART_CHARS - 1] ?? "");
      const part = this.request.slice(0, PART_CHARS + Number(isSplitPair));
      this.request = this.request.slice(part.length);
      return part;
    }
    this.outcome[name] = text;
    return "";
  }

  /** @param {WebAssembly.Module} program */
  imports(program) {
    const system = {
      args_sizes_get: (count, size) => {
        this.setU32(count, ARGUMENTS.length);
        this.setU32(size, ARGUMENTS.join("\0").length + 1);
        return SUCCESS;
      },
      args_get: (pointers, at) => {
        ARGUMENTS.forEach((word, index) => {
          this.setU32(pointers + 4 * index, at);
          at += this.write(`${word}\0`, at, word.length + 1);
        });
        return SUCCESS;
      },
      environ_sizes_get: (count, size) => {
        this.setU32(count, 0);
        this.setU32(size, 0);
        return SUCCESS;
      },
      fd_write: (_, vectors, count, written) => {
        let total = 0;
        for (let at = vectors; at < vectors + 8 * count; at += 8) {
          this.printed += this.read(this.u32(at), this.u32(at + 4));
          total += this.u32(at + 4);
        }
        this.setU32(written, total);
        return SUCCESS;
      },
      proc_exit: () => {
        throw new Exit();
      },
    };
    const refused = Object.fromEntries(WebAssembly.Module.imports(program).map(({ name }) => [name, () => BAD_FILE]));
    return {
      wasi_snapshot_preview1: { ...refused, ...system },
      micropython_wasm: {
        host_result_cap: () => REPLY_BYTES,
        host_call: (name, nameSize, text, textSize, reply, room) =>
          this.write(this.answer(this.read(name, nameSize), this.read(text, textSize)), reply, room),
      },
    };
  }
}

/** @param {{id: number, program: WebAssembly.Module, modules: Record<string, string>, request: string}} call */
function execute({ program, modules, request }) {
  const run = new Run(modules, request);
  try {
    const { exports } = new WebAssembly.Instance(program, run.imports(program));
    run.memory = /** @type {WebAssembly.Memory} */ (exports.memory);
    /** @type {() => void} */ (exports._start)();
  } catch (error) {
    if (!(error instanceof Exit)) run.printed += error;
  }
  return { ...run.outcome, printed: run.printed };
}

onmessage = ({ data }) => postMessage({ id: data.id, ...execute(data) });
