"""Writes the LLVM IR that lets CPython call a kernel, and checks its arguments first."""

from llvmlite import ir

INT = ir.IntType(32)
WIDE = ir.IntType(64)
_BYTE = ir.IntType(8)
_POINTER = _BYTE.as_pointer()

# A kernel returns 64 bits: its 32-bit result, or one of these.
ZERO_DIVISION, OUT_OF_RANGE = WIDE(1 << 32), WIDE(2 << 32)

# The fields of CPython's Py_buffer, and the flags of PyObject_GetBuffer.
_PY_BUFFER = ir.LiteralStructType([_POINTER, _POINTER, WIDE, WIDE, INT, INT, *[_POINTER] * 5])
_ADDRESS, _OWNER, _LENGTH, _ITEM_SIZE, _FORMAT = 0, 1, 2, 3, 6
_WRITABLE, _WITH_FORMAT, _CONTIGUOUS = 0x01, 0x04, 0x38
_TYPE_CODES = {8: "b", 16: "h", 32: "il"}  # of either sign


class Wrapper:
    """Writes a function `(self, args)` of CPython's C API around the body of a kernel."""

    def __init__(self, body: ir.Function, name: str) -> None:
        self._body = body
        self._name = name
        self._function = ir.Function(body.module, ir.FunctionType(_POINTER, [_POINTER] * 2), name)
        self._code = ir.IRBuilder(self._function.append_basic_block())
        self._failed = self._function.append_basic_block()
        self._views: list[ir.Value] = []

    def write(self, types: list[ir.Type], are_written: list[bool]) -> None:
        """`types` are those of the kernel. Its body also takes the length of each buffer."""
        code = self._code
        places = [code.alloca(INT if kind == INT else _POINTER) for kind in types]
        self._views = [code.alloca(_PY_BUFFER) for kind in types if kind != INT]
        for view in self._views:
            code.store(_POINTER(None), self._field(view, _OWNER))  # releasing it does nothing yet

        # PyArg_ParseTuple refuses a wrong count, and an integer that does not fit.
        layout = self._text("".join("i" if kind == INT else "O" for kind in types))
        parsed = self._call("PyArg_ParseTuple", INT, self._function.args[1], layout, *places)
        self._require(code.icmp_signed("!=", parsed, INT(0)))
        arguments = [code.load(place) for place in places]
        views, lengths = iter(self._views), []
        for i, kind in enumerate(types):
            if kind != INT:
                arguments[i], length = self._buffer(arguments[i], next(views), kind, are_written[i])
                lengths.append(length)

        result = code.call(self._body, arguments + lengths)
        for error, exception, message in (
            (ZERO_DIVISION, "ZeroDivisionError", "division by zero"),
            (OUT_OF_RANGE, "IndexError", "a buffer is too short"),
        ):
            self._require(code.icmp_signed("!=", result, error), exception, message)
        self._return(self._call("PyLong_FromLongLong", _POINTER, result))
        code.position_at_end(self._failed)
        self._return(_POINTER(None))

    def _buffer(
        self, owner: ir.Value, view: ir.Value, kind: ir.Type, is_written: bool
    ) -> tuple[ir.Value, ir.Value]:
        """Return the address of a buffer's items, and their number."""
        code, bits = self._code, kind.pointee.width
        flags = INT(_WITH_FORMAT | _CONTIGUOUS | _WRITABLE * is_written)
        refused = self._call("PyObject_GetBuffer", INT, owner, view, flags)
        self._require(code.icmp_signed("==", refused, INT(0)))

        lower_case = code.or_(code.load(code.load(self._field(view, _FORMAT))), _BYTE(0x20))
        is_integer = ir.IntType(1)(0)
        for letter in _TYPE_CODES[bits]:
            is_integer = code.or_(
                is_integer, code.icmp_signed("==", lower_case, _BYTE(ord(letter)))
            )
        fits = code.icmp_signed("==", code.load(self._field(view, _ITEM_SIZE)), WIDE(bits // 8))
        self._require(code.and_(is_integer, fits), "TypeError", f"needs {bits}-bit integers")

        length = code.udiv(code.load(self._field(view, _LENGTH)), WIDE(bits // 8))
        return code.bitcast(code.load(self._field(view, _ADDRESS)), kind), length

    def _require(self, condition: ir.Value, exception: str = "", message: str = "") -> None:
        """Fail unless the condition is true. With no `exception`, CPython has already set one."""
        code, module = self._code, self._function.module
        with code.if_then(code.not_(condition), likely=False):
            if exception:
                symbol = f"PyExc_{exception}"
                kind = module.globals.get(symbol) or ir.GlobalVariable(module, _POINTER, symbol)
                text = self._text(f"{self._name}: {message}")
                self._call("PyErr_SetString", ir.VoidType(), code.load(kind), text)
            code.branch(self._failed)

    def _return(self, value: ir.Value) -> None:
        for view in self._views:
            self._call("PyBuffer_Release", ir.VoidType(), view)
        self._code.ret(value)

    def _field(self, view: ir.Value, index: int) -> ir.Value:
        return self._code.gep(view, [INT(0), INT(index)])

    def _text(self, text: str) -> ir.Value:
        module, data = self._function.module, bytearray(text.encode() + b"\0")
        kind = ir.ArrayType(_BYTE, len(data))
        variable = ir.GlobalVariable(module, kind, module.get_unique_name("text"))
        variable.initializer, variable.linkage = ir.Constant(kind, data), "internal"
        return self._code.bitcast(variable, _POINTER)

    def _call(self, symbol: str, result: ir.Type, *arguments: ir.Value) -> ir.Value:
        module, is_variadic = self._function.module, symbol == "PyArg_ParseTuple"
        types = [argument.type for argument in (arguments[:2] if is_variadic else arguments)]
        kind = ir.FunctionType(result, types, var_arg=is_variadic)
        function = module.globals.get(symbol) or ir.Function(module, kind, symbol)
        return self._code.call(function, arguments)
