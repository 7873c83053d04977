"""Translates viper kernels to LLVM IR: 32-bit integers, unsigned buffers, `if` and `while`."""

import ast
import inspect
from collections.abc import Callable, Iterable
from itertools import zip_longest
from typing import Any

from llvmlite import ir

from paee.accelerate.wrapping import INT, OUT_OF_RANGE, WIDE, ZERO_DIVISION, Wrapper

Kernel = Callable[..., int]

_TYPES = {"int": INT} | {f"ptr{bits}": ir.IntType(bits).as_pointer() for bits in (8, 16, 32)}
_OPERATORS = {
    ast.Add: "add",
    ast.Sub: "sub",
    ast.Mult: "mul",
    ast.BitAnd: "and_",
    ast.BitOr: "or_",
    ast.BitXor: "xor",
}
_COMPARISONS = {
    ast.Eq: "==",
    ast.NotEq: "!=",
    ast.Lt: "<",
    ast.LtE: "<=",
    ast.Gt: ">",
    ast.GtE: ">=",
}


def translate(kernels: dict[str, Kernel]) -> str:
    """Return a module with a function that CPython can call under each of the names."""
    module = ir.Module()
    trees: dict[Kernel, Any] = {
        k: ast.parse(inspect.getsource(k)).body[0] for k in kernels.values()
    }
    functions = {}
    for name, kernel in kernels.items():
        parameters = trees[kernel].args.args
        types = [_TYPES[parameter.annotation.id] for parameter in parameters]
        lengths = [WIDE for kind in types if kind != INT]
        body = ir.Function(module, ir.FunctionType(WIDE, types + lengths), f"{name}.body")
        body.linkage = "internal"
        written = _written_buffers(trees[kernel])
        Wrapper(body, name).write(types, [parameter.arg in written for parameter in parameters])
        functions[kernel] = body
    for kernel, tree in trees.items():
        _Body(kernel, functions).write(tree)
    return str(module)


def _written_buffers(tree: ast.FunctionDef) -> set[str]:
    items = (node for node in ast.walk(tree) if isinstance(node, ast.Subscript))
    return {ast.unparse(item.value) for item in items if isinstance(item.ctx, ast.Store)}


class _Body:
    """Translates the statements of one kernel. Every index and every divisor is checked."""

    def __init__(self, kernel: Kernel, functions: dict[Kernel, ir.Function]) -> None:
        self._kernel = kernel
        self._functions = functions
        self._function = functions[kernel]
        self._code = ir.IRBuilder(self._function.append_basic_block())
        self._locals: dict[str, ir.Value] = {}
        self._buffers: dict[str, tuple[ir.Value, ir.Value]] = {}  # address and length
        self._loops: list[tuple[ir.Block, ir.Block]] = []

    def write(self, tree: ast.FunctionDef) -> None:
        code, names = self._code, self._kernel.__code__.co_varnames
        count = len(tree.args.args)
        lengths = iter(self._function.args[count:])
        for name, value in zip_longest(names, self._function.args[:count], fillvalue=INT(0)):
            if value.type == INT:
                self._locals[name] = code.alloca(INT)
                code.store(value, self._locals[name])
            else:
                self._buffers[name] = value, next(lengths)
        self._run(tree.body)
        code.ret(WIDE(0))

    def _fail_if(self, condition: ir.Value, error: ir.Value) -> None:
        with self._code.if_then(condition, likely=False):
            self._code.ret(error)

    def _run(self, statements: Iterable[ast.stmt]) -> None:
        code = self._code
        for statement in statements:
            match statement:
                case ast.Expr(ast.Constant()):
                    pass
                case ast.Assign([target], value):
                    self._store(target, self._value(value))
                case ast.AugAssign(target, operator, value):
                    self._store(target, self._value(ast.BinOp(target, operator, value)))
                case ast.If(test, body, orelse):
                    with code.if_else(self._truth(test)) as (then, otherwise):
                        with then:
                            self._run(body)
                        with otherwise:
                            self._run(orelse)
                case ast.While(test, body, []):
                    self._loop(test, body)
                case ast.Return(ast.expr() as value):
                    code.ret(code.sext(self._value(value), WIDE))
                case ast.Continue() | ast.Break():
                    code.branch(self._loops[-1][isinstance(statement, ast.Break)])
                case _:
                    raise self._unsupported(statement)
            if code.block.is_terminated:
                code.position_at_end(code.append_basic_block())

    def _loop(self, test: ast.expr, body: list[ast.stmt]) -> None:
        code = self._code
        head, inside, after = (code.append_basic_block() for _ in range(3))
        code.branch(head)
        code.position_at_end(head)
        code.cbranch(self._truth(test), inside, after)
        code.position_at_end(inside)
        self._loops.append((head, after))
        self._run(body)
        self._loops.pop()
        code.branch(head)
        code.position_at_end(after)

    def _place(self, node: ast.expr) -> ir.Value:
        match node:
            case ast.Name(name) if name in self._locals:
                return self._locals[name]
            case ast.Subscript(ast.Name(name), index) if name in self._buffers:
                address, length = self._buffers[name]
                at = self._code.sext(self._value(index), WIDE)
                self._fail_if(self._code.icmp_unsigned(">=", at, length), OUT_OF_RANGE)
                return self._code.gep(address, [at])
        raise self._unsupported(node)

    def _store(self, target: ast.expr, value: ir.Value) -> None:
        place = self._place(target)
        self._code.store(self._code.trunc(value, place.type.pointee), place)

    def _truth(self, node: ast.expr) -> ir.Value:
        return self._code.icmp_signed("!=", self._value(node), INT(0))

    def _value(self, node: ast.expr) -> ir.Value:
        code, names = self._code, self._kernel.__globals__
        match node:
            case ast.Constant(int(number)):
                return INT(int(number))
            case ast.UnaryOp(ast.USub(), ast.Constant(int(number))):
                return INT(-number)
            case ast.UnaryOp(ast.Not(), value):
                return code.zext(code.not_(self._truth(value)), INT)
            case ast.Name(name) if name in self._locals:
                return code.load(self._locals[name])
            case ast.Name(name) if isinstance(names.get(name), int):
                return INT(names[name])
            case ast.Subscript():
                return code.zext(code.load(self._place(node)), INT)
            case ast.Call(ast.Name("int"), [value]):
                return self._value(value)
            case ast.Call(ast.Name(name), arguments) if names.get(name) in self._functions:
                result = code.call(self._functions[names[name]], list(map(self._value, arguments)))
                self._fail_if(code.icmp_signed(">=", result, ZERO_DIVISION), result)
                return code.trunc(result, INT)
            case ast.BinOp(left, ast.FloorDiv() | ast.Mod() as operator, right):
                return self._divide(self._value(left), self._value(right))[
                    type(operator) is ast.Mod
                ]
            case ast.BinOp(left, ast.LShift() | ast.RShift() as operator, right):
                shift = code.shl if isinstance(operator, ast.LShift) else code.ashr
                # The ESP32 takes five bits of the count. LLVM leaves a larger one undefined.
                return shift(self._value(left), code.and_(self._value(right), INT(31)))
            case ast.BinOp(left, operator, right) if type(operator) in _OPERATORS:
                operate = getattr(code, _OPERATORS[type(operator)])
                return operate(self._value(left), self._value(right))
            case ast.Compare(left, [sign], [right]) if type(sign) in _COMPARISONS:
                values = self._value(left), self._value(right)
                return code.zext(code.icmp_signed(_COMPARISONS[type(sign)], *values), INT)
            case ast.BoolOp(operator, [first, *others]):
                rest = ast.BoolOp(operator, others) if others[1:] else others[0]
                is_and = isinstance(operator, ast.And)
                return self._value(ast.IfExp(first, *((rest, first) if is_and else (first, rest))))
            case ast.IfExp(test, if_true, if_false):
                return self._choose(test, if_true, if_false)
        raise self._unsupported(node)

    def _choose(self, test: ast.expr, *choices: ast.expr) -> ir.Value:
        code, ends = self._code, []
        with code.if_else(self._truth(test)) as branches:
            for branch, choice in zip(branches, choices, strict=True):
                with branch:
                    ends.append((self._value(choice), code.block))
        chosen = code.phi(INT)
        for value, block in ends:
            chosen.add_incoming(value, block)
        return chosen

    def _divide(self, a: ir.Value, b: ir.Value) -> tuple[ir.Value, ir.Value]:
        """Return Python's divmod. The processor rounds toward zero, and Python rounds down."""
        code = self._code
        self._fail_if(code.icmp_signed("==", b, INT(0)), ZERO_DIVISION)
        wide = code.sext(a, WIDE), code.sext(b, WIDE)  # in 32 bits, -2**31 // -1 is a crash
        truncated = code.trunc(code.sdiv(*wide), INT)
        remainder = code.sub(a, code.mul(truncated, b))
        is_inexact = code.icmp_signed("!=", remainder, INT(0))
        is_negative = code.icmp_signed("<", code.xor(a, b), INT(0))
        quotient = code.sub(truncated, code.zext(code.and_(is_inexact, is_negative), INT))
        return quotient, code.sub(a, code.mul(quotient, b))

    def _unsupported(self, node: ast.AST) -> SyntaxError:
        return SyntaxError(f"{self._kernel.__name__}: a kernel cannot use {ast.unparse(node)!r}")
